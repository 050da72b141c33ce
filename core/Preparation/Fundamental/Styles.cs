using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation.PriceSignals;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>The styles that prices and caps give.</summary>
internal static class Styles
{
    /// <summary>A measure from this many returns counts half, and the typical asset's the other half.</summary>
    private const double HalfTrustedReturns = 10;

    /// <summary>In the market's return, an asset counts as if it had at most this many times the median variance.</summary>
    private const double MostVariance = 25;

    public static FactorSet Size { get; } =
        FactorSet.Style("size", known => Array.ConvertAll(known.Sizes!, size => size > 0 ? PortableMath.Log(size) : double.NaN));

    public static FactorSet Momentum { get; } = FactorSet.Style("momentum", new PriceSignal(SignalKind.Momentum).On);

    /// <summary>In logs, as size is, since a few assets have many times the usual.</summary>
    public static FactorSet Volatility(double halfLife) => FactorSet.Style("volatility", known =>
    {
        var window = known.ReturnsWith(halfLife);
        return Trusted(window, Array.ConvertAll(window.Variances, PortableMath.Log));
    });

    /// <summary>The slope of an asset's returns on the benchmark's, over the dates that the asset has.</summary>
    public static FactorSet MarketSensitivity(double halfLife) => FactorSet.Style("market_sensitivity", known =>
    {
        var window = known.ReturnsWith(halfLife);
        var market = new double[Kernels.Pad(window.Length)];
        Kernels.AddCombination(market, Tamed(known.Benchmark, window), window.Deviations);
        var (squares, slopes) = (Array.ConvertAll(market, value => value * value), new double[known.Count]);
        for (var asset = 0; asset < known.Count; asset++)
        {
            // An asset's deviations are scaled up by the root of the share of the window that it covers.
            var scale = Kernels.Dot(window.Presence[asset], squares) / Math.Sqrt(Kernels.Dot(window.Presence[asset], window.Weights));
            slopes[asset] = scale > 0 ? Kernels.Dot(window.Deviations[asset], market) / scale : double.NaN;
        }

        return Trusted(window, slopes);
    });

    // One wrong price would otherwise be the market's largest move, and scramble every asset's slope.
    private static double[] Tamed(double[] weights, ReturnWindow window)
    {
        var most = MostVariance * window.Variances.Median();
        return [.. window.Variances.Select((variance, asset) => weights[asset] * (variance > most ? Math.Sqrt(most / variance) : 1))];
    }

    // A new listing's few returns say little.
    private static double[] Trusted(ReturnWindow window, double[] measures)
    {
        var typical = measures.Where(double.IsFinite).Median();
        return [.. measures.Select((measure, asset) => window.ReturnCounts[asset] is >= 2 and var returns
            ? typical + ((measure - typical) * returns / (returns + HalfTrustedReturns))
            : double.NaN)];
    }
}
