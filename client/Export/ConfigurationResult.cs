using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Client.Export;

/// <summary>All that an export knows of one configuration, over the periods that it is judged by.</summary>
/// <param name="Number">From 0. Files show it from 1.</param>
/// <param name="Rank">From 1; null for a placebo, or when no seed completed.</param>
/// <param name="Seeds">Over its seeds.</param>
/// <param name="Periods">What its periods showed.</param>
/// <param name="Luck">Of the whole study; null when it could not be tested.</param>
internal sealed record ConfigurationResult(int Number, int? Rank, SeedStatistics Seeds, ConfigurationPeriods Periods, LuckTest? Luck)
{
    public HistoryStatistics? History => Periods.History;

    public long Fallbacks => Periods.ByStatus[2] + Periods.ByStatus[3];

    public long Rebalances => Periods.ByStatus.Sum();

    public double? OptimalShare => Rebalances > 0 ? (double)Periods.ByStatus[0] / Rebalances : null;

    /// <summary>Allowing for all that were tried.</summary>
    public double? PValue => Luck?.Adjusted.TryGetValue(Number, out var value) == true ? value : null;

    public bool? IsInConfidenceSet => PValue is null ? null : Luck!.ConfidenceSet.Contains(Number);
}

/// <param name="ByStatus">Over its completed seeds.</param>
/// <param name="Benchmark">Its own benchmark's metrics.</param>
/// <param name="History">Null for one that is no trial, or has no completed seed.</param>
internal sealed record ConfigurationPeriods(long[] ByStatus, Performance? Benchmark, HistoryStatistics? History);
