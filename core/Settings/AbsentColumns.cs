using Portfolio.Core.Markets;

namespace Portfolio.Core.Settings;

/// <summary>The limits that a data set cannot support, because universe.csv lacks their column.</summary>
internal static class AbsentColumns
{
    private static readonly (MarketColumns Column, string Name, Limit[] Limits)[] Needs =
    [
        (MarketColumns.Sector, "sector", [Limit.MaxSectorActive]),
        (MarketColumns.Size, "size_quintile", [Limit.MaxSizeActive]),
        (MarketColumns.Beta, "beta", [Limit.MaxBetaActive]),
        (MarketColumns.Benchmark, "benchmark_weight",
        [
            Limit.MaxActiveWeight, Limit.MaxSectorActive, Limit.MaxSizeActive, Limit.MaxBetaActive, Limit.MinActiveShare,
            Limit.MinTrackingError, Limit.MaxTrackingError,
        ]),
    ];

    public static IEnumerable<Limit> LimitsOff(MarketColumns present) => Needs.Where(need => !present.HasFlag(need.Column)).SelectMany(need => need.Limits).Distinct();

    public static StrategySettings SupportedBy(this StrategySettings settings, MarketColumns present) =>
        LimitsOff(present).Aggregate(settings, (result, limit) => limit.With(result, null));

    public static IEnumerable<string> Notices(MarketColumns present) => Needs.Where(need => !present.HasFlag(need.Column)).Select(need =>
        $"The universe has no {need.Name} column, so {Text.List([.. need.Limits.Select(limit => limit.Name)])} {(need.Limits.Length == 1 ? "is" : "are")} off.");
}
