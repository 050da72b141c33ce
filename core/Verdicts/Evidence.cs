using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>How often the best configuration on half of the history falls to the lower half on the rest.</summary>
/// <param name="Probability">Of backtest overfitting.</param>
/// <param name="ByChance">What random ranks would give, for so many configurations.</param>
/// <param name="Blocks">How many blocks time was cut into.</param>
internal sealed record Overfitting(double Probability, double ByChance, int Blocks);

/// <summary>Whether a sweep's winner is more than luck.</summary>
internal sealed record Evidence
{
    /// <summary>N: configurations, not scenarios, with those that failed.</summary>
    public required int Trials { get; init; }

    /// <summary>The winner's, of its net returns less the benchmark's.</summary>
    public required SharpeEvidence? Sharpe { get; init; }

    /// <summary>What the best of so many trials would reach with no skill, per period.</summary>
    public required double LuckySharpe { get; init; }

    /// <summary>Null for too few periods or configurations.</summary>
    public required Overfitting? Overfitting { get; init; }

    /// <summary>Null for a year or less, or one configuration.</summary>
    public required WalkForwardResult? WalkForward { get; init; }

    /// <summary>Null for too few periods.</summary>
    public required LuckTest? Luck { get; init; }

    public double? ProbabilisticSharpe => Sharpe?.Probabilistic();

    public double? DeflatedSharpe => Sharpe?.Probabilistic(LuckySharpe);

    public bool IsSignificant => Luck?.PValue < Estimate.Significance;
}
