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
/// <param name="Outcome">In a word.</param>
/// <param name="Tone">A loss makes it bad whatever the outcome, and any doubt about the winner keeps it from being good.</param>
/// <param name="Headline">In one sentence, which starts with the outcome and gives the worst news first.</param>
/// <param name="Findings">What must be told with the headline, where there is no room for figures beside it.</param>
/// <param name="Warnings">Reasons to doubt the winner. None rests on a held-out period.</param>
/// <param name="Reasons">The rest of the case.</param>
internal sealed record Verdict(
    StudyOutcome Outcome, Tone Tone, string Headline, List<string> Findings, List<string> Warnings, List<string> Reasons)
{
    public string OutcomeName => Choices.NameOf(Outcome).Replace('-', '_');

    public string InBrief => string.Join(' ', [Headline, .. Findings]);

    public static Verdict On(StudyResults results)
    {
        var (outcome, explanation) = (OutcomeOf(results), new Explanation(results));
        var headline = new Headline(results, outcome).Sentence();
        return new(outcome, ToneOf(results, outcome), headline, explanation.Findings(), new Cautions(results).All(), explanation.Reasons());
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
            { BeatItsBenchmark: true } => StudyOutcome.HeldUp,
            _ => StudyOutcome.DidNotHold,
        };
    }

    private static Tone ToneOf(StudyResults results, StudyOutcome outcome)
    {
        if (results.Best is not { } best)
        {
            return results.Study.Failed > 0 ? Tone.Bad : Tone.Doubtful;
        }

        if (best.ExcessReturn is not > 0 || best.HeldOut is { BeatItsBenchmark: false })
        {
            return Tone.Bad;
        }

        var isShown = outcome is StudyOutcome.Significant or StudyOutcome.HeldUp && best.PValue < Estimate.Significance;
        var hasTrouble = best.Fallbacks > 0 || results.Configurations.Any(each => each.IsTrial && each.Seeds.Failed > 0);
        var hasLosingSize = results.Capacity?.Points.Exists(point => point.ExcessReturn <= 0) == true;
        return isShown && !hasTrouble && !hasLosingSize ? Tone.Good : Tone.Doubtful;
    }
}
