using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>What a study comes to. Programs read these by name, so the names never change.</summary>
internal enum StudyOutcome
{
    /// <summary>It is partial, or has no p-value.</summary>
    NoVerdict,
    CouldBeLuck,

    /// <summary>With no held-out result.</summary>
    Significant,

    /// <summary>Significant, and above its benchmark afterwards.</summary>
    HeldUp,

    /// <summary>Significant, and then not above it, or failed.</summary>
    DidNotHold,
}

/// <summary>How good the news is.</summary>
internal enum Tone
{
    Bad,
    Doubtful,
    Good,
}

/// <summary>What to believe of a study, in plain words.</summary>
internal sealed record Verdict
{
    public required StudyOutcome Outcome { get; init; }

    /// <summary>A loss makes it bad whatever the outcome, and any doubt about the winner keeps it from being good.</summary>
    public required Tone Tone { get; init; }

    /// <summary>One sentence, which starts with the outcome and gives the worst news first.</summary>
    public required string Headline { get; init; }

    /// <summary>What must be told with the headline, where there is no room for figures beside it.</summary>
    public required List<string> Findings { get; init; }

    /// <summary>Reasons to doubt the winner, from the judged periods alone.</summary>
    public required List<string> Warnings { get; init; }

    /// <summary>Those from after them.</summary>
    public required List<string> LaterWarnings { get; init; }

    /// <summary>Whether the winner is the robust choice, and which is. Null without stresses or without a choice.</summary>
    public required string? RobustChoice { get; init; }

    /// <summary>At what trading cost the winner stops being ahead; null without one.</summary>
    public required string? BreakEven { get; init; }

    /// <summary>The rest of the case.</summary>
    public required List<string> Reasons { get; init; }

    public string OutcomeName => Choices.NameOf(Outcome).Replace('-', '_');

    public string InBrief => string.Join(' ', [Headline, .. Findings]);

    public static Verdict On(StudyResults results)
    {
        var (outcome, explanation, cautions) = (OutcomeOf(results), new Explanation(results), new Cautions(results));
        return new Verdict
        {
            Outcome = outcome,
            Tone = ToneOf(results, outcome),
            Headline = new Headline(results, outcome).Sentence(),
            Findings = explanation.Findings(),
            Warnings = cautions.All(),
            LaterWarnings = cautions.Later(),
            RobustChoice = new Fragility(results).OnTheChoice(),
            BreakEven = results.Best is null ? null : explanation.OnBreakingEven(),
            Reasons = explanation.Reasons(),
        };
    }

    private static StudyOutcome OutcomeOf(StudyResults results)
    {
        if (results.Study.IsPartial || results.Evidence?.Luck is null)
        {
            return StudyOutcome.NoVerdict;
        }

        if (!results.IsSignificant)
        {
            return StudyOutcome.CouldBeLuck;
        }

        return results.Best!.HeldOut switch
        {
            null => StudyOutcome.Significant,
            { BeatItsBenchmark: true } when results.Study.IsHoldOutSpent => StudyOutcome.Significant,
            { BeatItsBenchmark: true } => StudyOutcome.HeldUp,
            _ => StudyOutcome.DidNotHold,
        };
    }

    private static Tone ToneOf(StudyResults results, StudyOutcome outcome)
    {
        if (results.Best is not { } best)
        {
            return results.Failed > 0 ? Tone.Bad : Tone.Doubtful;
        }

        if (best.ExcessReturn is not > 0 || best.HeldOut is { BeatItsBenchmark: false } || best.LaterFailure is not null)
        {
            return Tone.Bad;
        }

        var isShown = outcome is StudyOutcome.Significant or StudyOutcome.HeldUp && best.PValue < Estimate.Significance;
        var brokeLimits = best.Fallbacks + results.Winner!.LaterFallbacks > 0;
        var hasFailures = results.Configurations.Any(each => each.IsTrial && each.Failure is not null);
        var hasLosingSize = results.Capacity?.Points.Exists(point => point.ExcessReturn <= 0 || point.DidNotHold) == true;
        var isNearPlacebos = results.PlacebosBeaten < (1 - Estimate.Significance) * results.Placebos.Length;
        var isThin = best.HeldOut?.Periods < LuckTest.LeastPeriods || results.CountsTheMarketAsSkill || results.LosesWalkingForward;
        isThin |= results.Study.IsHoldOutSpent || (results.Winner.SuspectSignal ?? results.Winner.LaterSuspectSignal) is not null;
        var isFragile = results.PoorNeighbours.Count > 0 || new Fragility(results).IsFragile;
        var isInDoubt = !isShown || brokeLimits || hasFailures || hasLosingSize || isNearPlacebos || isThin || isFragile;
        return isInDoubt ? Tone.Doubtful : Tone.Good;
    }
}
