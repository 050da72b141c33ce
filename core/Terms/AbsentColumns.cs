using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>The default limits that a data set cannot support, because universe.csv lacks their column.</summary>
internal static class AbsentColumns
{
    private static readonly (MarketColumns Column, string Name, TermSetting[] Limits)[] Needs =
    [
        (MarketColumns.Sector, CrossSection.SectorColumn, [GroupBands.Sector]),
        (MarketColumns.Size, CrossSection.SizeColumn, [GroupBands.Size]),
        (MarketColumns.Beta, CrossSection.BetaColumn, [GroupBands.Beta]),
        (MarketColumns.Benchmark, CrossSection.BenchmarkColumn,
            [ActiveWeight.Max, GroupBands.Sector, GroupBands.Size, GroupBands.Beta, ActiveShare.Min, TrackingError.Min, TrackingError.Max]),
    ];

    /// <summary>The columns that a configuration has: another benchmark stands in for the usual one.</summary>
    public static MarketColumns For(this MarketColumns present, StrategySettings settings) =>
        present | (Benchmark.IsUsual(settings) ? MarketColumns.None : MarketColumns.Benchmark);

    public static IEnumerable<TermSetting> LimitsOff(MarketColumns present) =>
        Needs.Where(need => !present.HasFlag(need.Column)).SelectMany(need => need.Limits).Distinct();

    public static StrategySettings SupportedBy(this StrategySettings settings, MarketColumns present) =>
        LimitsOff(present.For(settings)).Aggregate(settings, (result, limit) => limit.TurnedOff(result));

    public static IEnumerable<string> Notices(MarketColumns present) => Needs.Where(need => !present.HasFlag(need.Column)).Select(need =>
        $"The universe has no {need.Name} column, so {Text.List([.. need.Limits.Select(limit => limit.Name)])} {(need.Limits.Length == 1 ? "is" : "are")} off.");
}
