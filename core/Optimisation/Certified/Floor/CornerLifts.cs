using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>The bound on a <see cref="CornerTable"/> at any prices, and how far each corner lifts it.</summary>
/// <remarks>A mix that meets the rows costs at least the bound plus its lifts. So under a cutoff, the lifts share a slack.</remarks>
internal sealed class CornerLifts(CornerTable table, CornerSimplex simplex)
{
    private const int MostTiers = 5;
    private const double TierRatio = 5;

    private readonly List<(double Gain, double Lift, int Group)> _gains = [];
    private double[] _lifts = [];

    public double this[int corner] => _lifts[corner];

    public double Price(ReadOnlySpan<double> prices)
    {
        Buffers.Reset(ref _lifts, table.Activities.Stride);
        var lifts = _lifts.AsSpan(0, table.Activities.Stride);
        table.Costs.CopyTo(lifts);
        Kernels.AddCombination(lifts, prices[..table.Rows], table.Activities);
        var (bound, magnitude) = (0.0, simplex.Magnitude(prices));
        for (var group = 0; group < table.Groups; group++)
        {
            var own = lifts[table.Start(group)..table.End(group)];
            var least = double.PositiveInfinity;
            foreach (var cost in own)
            {
                least = Math.Min(least, cost);
            }

            foreach (ref var cost in own)
            {
                cost -= least;
            }

            (bound, magnitude) = (bound + least, magnitude + Math.Abs(least));
        }

        bound -= Pricing.RoundingAllowance * magnitude;
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    /// <summary>Narrows the range of a sum over any mix that meets the rows, and lifts the bound by no more than the slack.</summary>
    /// <param name="values">By corner, padded. They are overwritten.</param>
    /// <param name="slack">The cutoff less the bound.</param>
    /// <param name="known">A range that holds already. An infinite end is left so.</param>
    public Interval Narrow(Span<double> values, double slack, Interval known)
    {
        // Rows come to 0, so adding them changes no sum. What is left is a knapsack.
        var (magnitude, atKeys) = (simplex.Level(values), 0.0);
        for (var group = 0; group < table.Groups; group++)
        {
            var atKey = values[simplex.KeyOf(group)];
            (atKeys, magnitude) = (atKeys + atKey, magnitude + Math.Abs(atKey));
        }

        var margin = Pricing.RoundingAllowance * magnitude;
        var (fall, rise) = (MostGain(values, -1, slack, atKeys - known.Lower), MostGain(values, 1, slack, known.Upper - atKeys));
        return double.IsFinite(atKeys + margin) ? known.Within(new Interval(atKeys - fall - margin, atKeys + rise + margin)) : known;
    }

    // Any price of a lift gives a bound, which is convex in that price. A dearer one than known/slack cannot improve on what is known.
    private double MostGain(ReadOnlySpan<double> values, int sign, double slack, double known)
    {
        var most = double.PositiveInfinity;
        for (var (tier, dearest) = (0, known / slack); tier < MostTiers && dearest is > 0 and < double.PositiveInfinity; tier++, dearest /= TierRatio)
        {
            ListGains(values, sign, dearest / TierRatio);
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

    private void ListGains(ReadOnlySpan<double> values, int sign, double leastPrice)
    {
        _gains.Clear();
        var lifts = _lifts;
        for (int group = 0, corner = 0; group < table.Groups; group++)
        {
            var (atKey, end) = (values[simplex.KeyOf(group)], table.End(group));
            for (; corner < end; corner++)
            {
                if (sign * (values[corner] - atKey) is var gain && gain > leastPrice * lifts[corner])
                {
                    _gains.Add((gain, lifts[corner], group));
                }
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
