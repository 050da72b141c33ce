using Portfolio.Core.Backtests;

namespace Portfolio.Core.Statistics;

/// <summary>The metrics that configurations may be ranked by, under their names in results.</summary>
internal enum RankBy
{
    NetExcessReturn,
    NetInformationRatio,
    NetSharpe,
}

internal static class RankMetrics
{
    public static string Name(this RankBy metric) => Settings.Choices.NameOf(metric).Replace('-', '_');

    public static double? In(this RankBy metric, Performance? net) => metric switch
    {
        RankBy.NetInformationRatio => net?.InformationRatio,
        RankBy.NetSharpe => net?.Sharpe,
        _ => net?.ExcessReturn,
    };
}
