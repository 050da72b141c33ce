using Portfolio.Core.Verdicts;

namespace Portfolio.Client;

/// <summary>What a study comes to, as <c>outcome</c> in study.json.</summary>
public enum Outcome
{
    /// <summary>It is partial, or has no p-value.</summary>
    NoVerdict = (int)StudyOutcome.NoVerdict,

    /// <summary>The p-value is 0.05 or more.</summary>
    CouldBeLuck = (int)StudyOutcome.CouldBeLuck,

    /// <summary>It is under 0.05, and there is no held-out result.</summary>
    Significant = (int)StudyOutcome.Significant,

    /// <summary>Significant, and above its benchmark after the hold-out.</summary>
    HeldUp = (int)StudyOutcome.HeldUp,

    /// <summary>Significant, and then not above it, or failed.</summary>
    DidNotHold = (int)StudyOutcome.DidNotHold,
}

/// <summary>The verdict and the ranking of a study, or of all the studies of a project together.</summary>
public sealed class StudyResult
{
    private readonly StudyResults _results;

    internal StudyResult(StudyResults results)
    {
        _results = results;
        Configurations = [.. results.Configurations.Select(each => new ConfigurationSummary(results.Study.Sweep, each))];
    }

    /// <summary>What it comes to.</summary>
    public Outcome Outcome => (Outcome)_results.Verdict.Outcome;

    /// <summary>The same in plain words, with the worst news first.</summary>
    public string Verdict => _results.Verdict.InBrief;

    /// <summary>Reasons to doubt the winner. Show them to someone.</summary>
    public IReadOnlyList<string> Warnings => [.. _results.Verdict.LaterWarnings, .. _results.Verdict.Warnings];

    /// <summary>Whether some scenarios have yet to end.</summary>
    public bool IsPartial => _results.Study.IsPartial;

    /// <summary>Whether its project keeps the held-out periods from view.</summary>
    public bool IsSealed => _results.Study.IsSealed;

    /// <summary>How often luck alone gives a result this strong. Null for too few periods.</summary>
    public double? PValue => _results.Evidence?.Luck?.PValue;

    /// <summary>How many configurations that allows for.</summary>
    public int Trials => _results.Evidence?.Trials ?? 0;

    /// <summary>How often the best on half of the history falls to the lower half on the rest.</summary>
    public double? ProbabilityOfOverfitting => _results.Evidence?.Overfitting?.Probability;

    /// <summary>The trading_cost at which the winner's net excess return is 0.</summary>
    public double? BreakEvenTradingCost => _results.Winner?.BreakEvenCost;

    /// <summary>Best first, then those with no rank.</summary>
    public IReadOnlyList<ConfigurationSummary> Configurations { get; }

    /// <summary>Null when nothing is ranked.</summary>
    public ConfigurationSummary? Winner => _results.Best is null ? null : Configurations[0];

    /// <summary>The one with the least worst regret. Null without stresses.</summary>
    public ConfigurationSummary? RobustChoice => Configurations.FirstOrDefault(each => each.Number == _results.RobustChoice?.Number + 1);

    /// <summary>The rows of stresses.csv.</summary>
    public IReadOnlyList<StressSummary> Stresses => field ??=
        [.. _results.Stresses.SelectMany(stress => stress.Configurations.Values, (stress, row) => new StressSummary(stress, row))];
}
