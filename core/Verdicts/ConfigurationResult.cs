using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>One configuration of which some scenario has ended, over the periods that it is judged by.</summary>
internal sealed record ConfigurationResult
{
    /// <summary>From 0. Files show it from 1.</summary>
    public required int Number { get; init; }

    /// <summary>False for a placebo, and for all when they share no period.</summary>
    public required bool IsTrial { get; init; }

    public required bool IsPlacebo { get; init; }

    public required bool IsAgainstCash { get; init; }

    /// <summary>Null when no seed has the ranking's metric.</summary>
    public required Score? Score { get; init; }

    public required SeedStatistics Seeds { get; init; }

    /// <summary>The periods of its completed seeds: optimal, feasible, relaxed and held.</summary>
    public required long[] ByStatus { get; init; }

    /// <summary>Its own benchmark's metrics; null when no seed completed.</summary>
    public required Performance? Benchmark { get; init; }

    /// <summary>Null when every seed got through the judged periods.</summary>
    public required SeedFailure? Failure { get; init; }

    /// <summary>Of seeds that did, and failed afterwards. It changes no rank.</summary>
    public required SeedFailure? LaterFailure { get; init; }

    /// <summary>Null when nothing is held out. It changes no rank.</summary>
    public required HeldOut? HeldOut { get; init; }

    /// <summary>Realised over forecast risk, as a mean over its completed seeds. Null where none was forecast.</summary>
    public RiskRatio? RiskRatio { get; init; }

    /// <summary>From 1; null unless it is a trial with a score.</summary>
    public int? Rank { get; init; }

    /// <summary>Its score less the winner's, paired on the seeds that both completed.</summary>
    public Estimate? AgainstBestOverSeeds { get; init; }

    /// <summary>Whether its net returns cannot be told from the winner's, period by period.</summary>
    public bool? IsTiedOverTime { get; init; }

    /// <summary>Of one seed's net returns less the benchmark's.</summary>
    public double? ProbabilisticSharpe { get; init; }

    /// <summary>Allowing for all that were tried.</summary>
    public double? PValue { get; init; }

    public bool? IsInConfidenceSet { get; init; }

    /// <summary>Without a stress. See <see cref="Regrets"/>.</summary>
    public double? Regret { get; init; }

    /// <summary>The greatest of that and its regrets under the stresses.</summary>
    public double? WorstRegret { get; init; }

    /// <summary>The share of the bootstrap's draws in which it has the best score.</summary>
    public double? BootstrapWinShare { get; init; }

    /// <summary>Its data has no weights for one, so it is measured against a return of 0.</summary>
    public bool LacksBenchmark => !IsAgainstCash && Benchmark is { CumulativeReturn: 0, MaxDrawdown: 0 };

    public long Fallbacks => ByStatus[2] + ByStatus[3];

    public long Rebalances => ByStatus.Sum();

    public double? OptimalShare => Rebalances > 0 ? (double)ByStatus[0] / Rebalances : null;

    public double? ExcessReturn => Seeds.Mean(RankBy.NetExcessReturn.Name());
}
