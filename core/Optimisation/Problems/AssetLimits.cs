using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>The limits on each asset's position and on its trade, and the weights that they leave it.</summary>
internal sealed class AssetLimits(int count)
{
    /// <summary>Either side of 0, and either side of a trade that is too small.</summary>
    public const int MostIntervals = 3;

    private double[]? _mostSold;
    private double[]? _mostBought;

    public double[] Lowest { get; } = Filled(count, double.NegativeInfinity);

    /// <summary>It wins where it is under <see cref="Lowest"/>.</summary>
    public double[] Highest { get; } = Filled(count, double.PositiveInfinity);

    /// <summary>The least size of a position, long or short.</summary>
    public double[] LeastSize { get; } = new double[Kernels.Pad(count)];

    /// <summary>The least size of a trade that does not close a position.</summary>
    public double LeastTrade { get; set; }

    public bool LimitsTrading => _mostSold is not null || LeastTrade > 0;

    public void KeepAtLeast(int asset, double weight) => Lowest[asset] = double.MaxNative(Lowest[asset], weight);

    public void KeepAtMost(int asset, double weight) => Highest[asset] = double.MinNative(Highest[asset], weight);

    public void KeepAllAtLeast(double weight)
    {
        foreach (ref var lowest in Kernels.Vectors(Lowest))
        {
            lowest = Vector256.MaxNative(lowest, Vector256.Create(weight));
        }
    }

    /// <summary>Keeps every weight so near its centre. The centres are padded.</summary>
    public void KeepWithin(double[] centres, double distance)
    {
        for (var asset = 0; asset < centres.Length; asset += Kernels.Lanes)
        {
            Vector256<double> centre = Kernels.Load(centres, asset), reach = Vector256.Create(distance);
            Kernels.Store(Vector256.MaxNative(Kernels.Load(Lowest, asset), centre - reach), Lowest, asset);
            Kernels.Store(Vector256.MinNative(Kernels.Load(Highest, asset), centre + reach), Highest, asset);
        }
    }

    public void LimitTrade(int asset, double mostSold, double mostBought)
    {
        _mostSold ??= Filled(count, double.PositiveInfinity);
        _mostBought ??= Filled(count, double.PositiveInfinity);
        _mostSold[asset] = Math.Min(_mostSold[asset], mostSold);
        _mostBought[asset] = Math.Min(_mostBought[asset], mostBought);
    }

    public Interval Position(int asset) => new(double.MinNative(Lowest[asset], Highest[asset]), Highest[asset]);

    public Interval Reach(int asset, double previous) =>
        _mostSold is null ? Interval.All : new(previous - _mostSold[asset], previous + _mostBought![asset]);

    public bool MayBeOut(int asset, double previous) => Position(asset).Contains(0) && Reach(asset, previous).Contains(0);

    /// <summary>Whether an asset that is held may keep its weight, if that may be so far past its limits.</summary>
    public bool MayStay(int asset, double previous, double slack) =>
        previous != 0 && Position(asset).DistanceTo(previous) <= slack && Math.Abs(previous) >= LeastSize[asset] - slack;

    /// <summary>Writes, in ascending order, where the asset may trade to and be held. Returns how many intervals that takes.</summary>
    public int WriteHeld(int asset, double previous, Span<Interval> result)
    {
        var (reach, written) = (Reach(asset, previous), 0);
        ReadOnlySpan<Interval> trades = LeastTrade > 0
            ? [Interval.AtMost(previous - LeastTrade), Interval.AtLeast(previous + LeastTrade)]
            : [Interval.All];
        foreach (var side in (ReadOnlySpan<Interval>)[Short(asset), Long(asset)])
        {
            foreach (var trade in trades)
            {
                if (side.Within(reach).Within(trade) is { IsEmpty: false } held && held != Interval.At(0))
                {
                    result[written++] = held;
                }
            }
        }

        return written;
    }

    /// <summary>For an asset with no weight left, the reachable one nearest an allowed position. Null when no position is allowed.</summary>
    public double? Forced(int asset, double previous)
    {
        var reach = Reach(asset, previous);
        (double Miss, double Trade, double Weight)? best = null;
        foreach (var position in (ReadOnlySpan<Interval>)[Short(asset), Position(asset).Within(Interval.At(0)), Long(asset)])
        {
            var target = position.Nearest(previous);
            var weight = reach.Nearest(target);
            var (miss, trade) = (Math.Abs(weight - target), Math.Abs(weight - previous));
            if (!position.IsEmpty && (best is not { } nearest || (miss, trade).CompareTo((nearest.Miss, nearest.Trade)) < 0))
            {
                best = (miss, trade, weight);
            }
        }

        return best?.Weight;
    }

    private static double[] Filled(int count, double value)
    {
        var values = GC.AllocateUninitializedArray<double>(Kernels.Pad(count));
        Array.Fill(values, value);
        return values;
    }

    private Interval Short(int asset) => Position(asset).Within(Interval.AtMost(-LeastSize[asset]));

    private Interval Long(int asset) => Position(asset).Within(Interval.AtLeast(LeastSize[asset]));
}
