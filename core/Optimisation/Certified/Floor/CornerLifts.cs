using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>The bound on a <see cref="CornerTable"/> at any prices, and how far each corner lifts it.</summary>
/// <remarks>A mix that meets the rows costs at least the bound plus its lifts. So under a cutoff, the lifts share a slack.</remarks>
internal sealed class CornerLifts(CornerTable table, CornerSimplex simplex)
{
    private const int MostTiers = 5;
    private const double TierRatio = 5;
    private const int MostInPenalty = 8;

    private readonly List<(double Gain, double Lift, int Group)> _gains = [];
    private double[] _lifts = [];
    private double[] _leastCosts = [];
    private double[] _changes = [];

    public double this[int corner] => _lifts[corner];

    /// <summary>The bound, and the lifts.</summary>
    public double Price(ReadOnlySpan<double> prices)
    {
        Buffers.Reset(ref _lifts, table.Activities.Stride);
        var bound = Bound(prices, _lifts.AsSpan(0, table.Activities.Stride));
        for (var corner = 0; corner < table.Corners; corner++)
        {
            _lifts[corner] -= _leastCosts[table.GroupOf(corner)];
        }

        return bound;
    }

    /// <summary>The bound alone. The lifts stay as they were.</summary>
    public double Bound(ReadOnlySpan<double> prices)
    {
        Buffers.Reset(ref _changes, table.Activities.Stride);
        return Bound(prices, _changes.AsSpan(0, table.Activities.Stride));
    }

    /// <summary>Narrows the range of a sum over any mix that meets the rows, and lifts the bound by no more than the slack.</summary>
    /// <param name="values">By corner, padded. They are overwritten.</param>
    /// <param name="slack">The cutoff less the bound.</param>
    /// <param name="known">A range that holds already. An infinite end is left so.</param>
    public Interval Narrow(Span<double> values, double slack, Interval known)
    {
        // Rows come to 0, so adding them changes no sum. What is left is a knapsack.
        var (magnitude, atKeys) = (Level(values), 0.0);
        for (var group = 0; group < table.Groups; group++)
        {
            var atKey = values[simplex.KeyOf(group)];
            (atKeys, magnitude) = (atKeys + atKey, magnitude + Math.Abs(atKey));
        }

        var margin = Pricing.RoundingAllowance * magnitude;
        var (fall, rise) = (MostGain(-1, slack, atKeys - known.Lower), MostGain(1, slack, known.Upper - atKeys));
        return double.IsFinite(atKeys + margin) ? known.Within(new Interval(atKeys - fall - margin, atKeys + rise + margin)) : known;
    }

    /// <summary>An estimate of how far the bound rises if a sum must fall by so much, and if it must rise by so much.</summary>
    /// <param name="values">By corner, padded. They are overwritten.</param>
    /// <param name="fall">Above 0.</param>
    /// <param name="rise">Likewise.</param>
    /// <param name="slack">Neither estimate is more.</param>
    public (double Down, double Up) Penalties(Span<double> values, double fall, double rise, double slack)
    {
        Level(values);
        return (Penalty(values, -1, fall, slack), Penalty(values, 1, rise, slack));
    }

    private double Bound(ReadOnlySpan<double> prices, Span<double> costs)
    {
        table.Costs.CopyTo(costs);
        Kernels.AddCombination(costs, prices[..table.Rows], table.Activities);
        Buffers.Reset(ref _leastCosts, table.Groups);
        var (bound, magnitude) = (0.0, table.Magnitude(prices));
        for (var group = 0; group < table.Groups; group++)
        {
            var least = _leastCosts[group] = Kernels.Least(costs[table.Start(group)..table.End(group)]);
            (bound, magnitude) = (bound + least, magnitude + Math.Abs(least));
        }

        // A cost that is not a number may be passed over, so the sum would not show it.
        bound -= Pricing.RoundingAllowance * magnitude;
        return double.IsFinite(bound) && double.IsFinite(Kernels.Dot(costs, costs)) ? bound : double.NegativeInfinity;
    }

    // Leaves what each corner changes, against its key.
    private double Level(Span<double> values)
    {
        var magnitude = simplex.Level(values);
        Buffers.Reset(ref _changes, table.Activities.Stride);
        simplex.AgainstKeys(values, _changes);
        return magnitude;
    }

    // The cheapest gains first, as if a group could take several.
    private double Penalty(Span<double> rates, int sign, double needed, double slack)
    {
        for (var first = 0; first < rates.Length; first += Kernels.Lanes)
        {
            var gains = Kernels.Load(_changes, first) * sign;
            var isGaining = Vector256.GreaterThan(gains, Vector256.Create(1e-9));
            var rate = Vector256.ConditionalSelect(isGaining, Kernels.Load(_lifts, first) / gains, Vector256.Create(double.MaxValue));
            rate.CopyTo(rates[first..]);
        }

        var penalty = 0.0;
        for (var count = 1; ; count++)
        {
            var corner = Kernels.PlaceOfLeast(rates);
            var (gain, rest) = (sign * _changes[corner], rates[corner] * needed);
            if (gain >= needed || penalty + rest >= slack || count == MostInPenalty)
            {
                return Math.Min(penalty + rest, slack);
            }

            (penalty, needed, rates[corner]) = (penalty + _lifts[corner], needed - gain, double.MaxValue);
        }
    }

    // Any price of a lift gives a bound, which is convex in that price. A dearer one than known/slack cannot improve on what is known.
    private double MostGain(int sign, double slack, double known)
    {
        var most = double.PositiveInfinity;
        for (var (tier, dearest) = (0, known / slack); tier < MostTiers && dearest is > 0 and < double.PositiveInfinity; tier++, dearest /= TierRatio)
        {
            ListGains(sign, dearest / TierRatio);
            var low = At(dearest / TierRatio, slack);
            most = Math.Min(most, low.Value);
            if (low.Slope < 0)
            {
                // With gains spread evenly, the lift that is used falls as the square of the price.
                var middle = At(low.Price * Math.Sqrt(1 - (low.Slope / slack)), slack);
                var crossing = (middle.Value - (middle.Slope * middle.Price) - low.Value + (low.Slope * low.Price)) / (low.Slope - middle.Slope);
                var last = middle.Slope > 0 ? crossing : middle.Price * Math.Sqrt(1 - (middle.Slope / slack));
                return Math.Min(Math.Min(most, middle.Value), At(Math.Max(last, low.Price), slack).Value);
            }
        }

        return most;
    }

    private void ListGains(int sign, double leastPrice)
    {
        _gains.Clear();
        for (int first = 0, end = table.Activities.Stride; first < end; first += Kernels.Lanes)
        {
            var isWorthwhile = Vector256.GreaterThan(Kernels.Load(_changes, first) * sign, Kernels.Load(_lifts, first) * leastPrice);
            for (var lanes = isWorthwhile.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                var corner = first + (int)uint.TrailingZeroCount(lanes);
                _gains.Add((sign * _changes[corner], _lifts[corner], table.GroupOf(corner)));
            }
        }
    }

    private (double Price, double Value, double Slope) At(double price, double slack)
    {
        var (value, slope, group, best, bestLift) = (price * slack, slack, -1, 0.0, 0.0);
        foreach (var corner in CollectionsMarshal.AsSpan(_gains))
        {
            if (corner.Group != group)
            {
                (value, slope, group, best, bestLift) = (value + best, slope - bestLift, corner.Group, 0, 0);
            }

            if (corner.Gain - (price * corner.Lift) is var net && net > best)
            {
                (best, bestLift) = (net, corner.Lift);
            }
        }

        return (price, value + best, slope - bestLift);
    }
}
