using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.PriceSignals;

/// <summary>The log return that the market and the asset's sector leave unexplained, over the volatility that they leave.</summary>
/// <remarks>
/// Each asset is regressed over the risk window on the mean return of the other assets, and of the others in its sector.
/// No risk model is involved, so the signal ranks assets alike under each.
/// </remarks>
internal static class ResidualMomentum
{
    /// <summary>A sector whose own part is less than this share of its variance is the market again.</summary>
    private const double LeastOwnPart = 1e-6;

    /// <summary>Of an asset's variance, so that a copy of its sector has no huge score.</summary>
    private const double LeastResidual = 0.01;

    public static double[] Of(KnownData known, DateOnly from, DateOnly to)
    {
        // Part of the time would need the peers' returns over that same part.
        double[] growths = [.. Enumerable.Range(0, known.Count)
            .Select(asset => known.FirstPriced(asset) <= from && from < to ? known.LogReturn(asset, from, to) : double.NaN)];
        var window = known.Returns;
        var (market, sector) = (new Peers(window, growths, new int[known.Count]), new Peers(window, growths, known.Sectors.GroupOf));
        var signals = new double[known.Count];
        for (var asset = 0; asset < known.Count; asset++)
        {
            var (onMarket, onSector, variance) = Regress(window.Deviations[asset], market.Deviations(asset), sector.Deviations(asset));
            var explained = (onMarket * market.Growth(asset)) + (onSector * sector.Growth(asset));
            signals[asset] = (growths[asset] - explained) / Math.Sqrt(Math.Max(variance, LeastResidual * window.Variances[asset]));
        }

        return signals;
    }

    // y = a·m + b·s + e, with s first made orthogonal to m. Gives a, b and the variance of e.
    private static (double OnMarket, double OnSector, double Variance) Regress(
        ReadOnlySpan<double> y, ReadOnlySpan<double> m, ReadOnlySpan<double> s)
    {
        var (mm, ms, ss, ym) = (Kernels.Dot(m, m), Kernels.Dot(m, s), Kernels.Dot(s, s), Kernels.Dot(y, m));
        if (!(mm > 0))
        {
            return (0, 0, Kernels.Dot(y, y));
        }

        var (own, yOwn) = (ss - (ms * ms / mm), Kernels.Dot(y, s) - (ym * ms / mm));
        var onSector = own > LeastOwnPart * ss ? yOwn / own : 0;
        return ((ym - (onSector * ms)) / mm, onSector, Kernels.Dot(y, y) - (ym * ym / mm) - (onSector * yOwn));
    }

    /// <summary>Means over the other assets in each one's group that have a growth. They are 0 where there is no other.</summary>
    private sealed class Peers
    {
        private readonly ReturnWindow _window;
        private readonly double[] _growths;
        private readonly int[] _groupOf;
        private readonly Matrix _deviations;
        private readonly (double Sum, int Count)[] _groups;
        private readonly double[] _others;

        public Peers(ReturnWindow window, double[] growths, int[] groupOf)
        {
            (_window, _growths, _groupOf, _others) = (window, growths, groupOf, new double[Kernels.Pad(window.Length)]);
            _groups = new (double, int)[groupOf.Max() + 1];
            _deviations = new Matrix(_groups.Length, window.Length);
            foreach (var asset in Enumerable.Range(0, growths.Length).Where(asset => !double.IsNaN(growths[asset])))
            {
                ref var group = ref _groups[groupOf[asset]];
                group = (group.Sum + growths[asset], group.Count + 1);
                Kernels.AddScaled(_deviations[groupOf[asset]], 1, window.Deviations[asset]);
            }
        }

        /// <summary>Valid until the next call.</summary>
        public double[] Deviations(int asset)
        {
            _deviations[_groupOf[asset]].CopyTo(_others);
            Kernels.AddScaled(_others, -1, _window.Deviations[asset]);
            Kernels.Scale(_others, ShareOfEachOther(asset));
            return _others;
        }

        public double Growth(int asset) => (_groups[_groupOf[asset]].Sum - _growths[asset]) * ShareOfEachOther(asset);

        private double ShareOfEachOther(int asset) => _groups[_groupOf[asset]].Count is > 1 and var count ? 1.0 / (count - 1) : 0;
    }
}
