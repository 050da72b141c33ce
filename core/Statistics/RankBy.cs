using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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
    /// <summary>Scores that differ by less are the same portfolios, but for the solver's rounding.</summary>
    public const double Tie = 1e-9;

    public static string Name(this RankBy metric) => Settings.Choices.NameOf(metric).Replace('-', '_');

    public static double? In(this RankBy metric, Performance? net) => metric switch
    {
        RankBy.NetInformationRatio => net?.InformationRatio,
        RankBy.NetSharpe => net?.Sharpe,
        _ => net?.ExcessReturn,
    };

    /// <summary>The Sharpe ratio, mean × √P / sd, or the information ratio, excess return / (sd × √P). 0 over no spread.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> RatioOf(
        this RankBy metric, Vector256<double> excessReturn, (Vector256<double> Sum, Vector256<double> Squares) gains,
        int periods, Vector256<double> rootOfYear)
    {
        // A variance that is this small beside the mean square is the rounding of their difference.
        const double Rounding = 1e-14;
        var mean = gains.Sum * (1.0 / periods);
        var variance = (gains.Squares - (mean * mean * periods)) * (1.0 / (periods - 1));
        var spread = Vector256.Sqrt(variance);
        var ratio = metric == RankBy.NetSharpe ? mean * rootOfYear / spread : excessReturn / (spread * rootOfYear);
        var least = (gains.Squares * (Rounding / periods)) + Vector256.Create(Performance.NoSpread * Performance.NoSpread);
        return ratio & Vector256.GreaterThan(variance, least);
    }
}
