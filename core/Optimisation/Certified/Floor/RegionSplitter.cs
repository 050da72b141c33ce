using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>Divides a region at a stance, a weight or an exposure, whichever its solution shows to matter most.</summary>
internal static class RegionSplitter
{
    private const double ManyAssets = 6;

    /// <summary>The two halves, or none when the region is as good as a point.</summary>
    /// <param name="problem">The rebalance.</param>
    /// <param name="region">Narrowed since the solution was read.</param>
    /// <param name="solution">Of its programme.</param>
    /// <param name="byStance">The best split on a stance; null for none.</param>
    /// <param name="gap">The cutoff less its bound.</param>
    public static Region[] Split(Problem problem, Region region, RegionSolution solution, StanceSplit? byStance, double gap)
    {
        var (pieces, slots) = (problem.Pieces, region.Slots);
        var (place, largest) = WorstSlot(slots, solution);
        if (byStance is { } split && (place < 0 || split.Beats(solution.Error, gap)))
        {
            return split.Halves(region);
        }

        // Where many assets share the error, splitting one of them would mend little.
        if (region.Exposures.Length > 0 && solution.Error > ManyAssets * largest)
        {
            var (factor, range) = region.Exposures.Index().MaxBy(exposure => exposure.Item.Width);
            if (solution.RiskPrice * range.Width * range.Width > Math.Max(2 * largest, 1e-3 * problem.Tolerance))
            {
                var middle = range.Lower + (range.Width / 2);
                return [region.With(factor, range with { Upper = middle }), region.With(factor, range with { Lower = middle })];
            }
        }

        return place < 0 ? [] : SplitWeight(pieces, region, place, solution.Errors[place].Cut);
    }

    private static (int Place, double Error) WorstSlot(Slot[] slots, RegionSolution solution)
    {
        var worst = (Place: -1, Error: 0.0);
        for (var place = 0; place < slots.Length; place++)
        {
            var width = slots[place].Hull.Width;
            worst = width > 1e-9 && solution.Errors[place].Size + (1e-9 * width) is var error && error > worst.Error ? (place, error) : worst;
        }

        return worst;
    }

    private static Region[] SplitWeight(Pieces pieces, Region region, int place, double wanted)
    {
        var (slot, hull) = (region.Slots[place], region.Slots[place].Hull);
        var cut = new Interval(hull.Lower + (hull.Width / 4), hull.Upper - (hull.Width / 4)).Nearest(wanted);
        return [region.With(place, slot.Within(pieces, Interval.AtMost(cut))), region.With(place, slot.Within(pieces, Interval.AtLeast(cut)))];
    }
}
