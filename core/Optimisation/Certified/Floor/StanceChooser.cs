using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A region's two halves, by one slot's stance or by a count of names.</summary>
/// <param name="Halves">Made when they are asked for.</param>
/// <param name="Lift">The geometric mean of what they should add to the bound.</param>
internal readonly record struct StanceSplit(Func<Region, Region[]> Halves, double Lift)
{
    /// <summary>Whether it should close more of the gap than a split for the covers' error, which mends only a small part of that.</summary>
    public bool Beats(double error, double gap) => error < (0.01 * gap) + (20 * Lift);
}

/// <summary>Picks the mix of stances, or the part of a name in a count, whose two sides should both lift a region's bound most.</summary>
internal sealed class StanceChooser(CornerTable table, RegionProgram program, CornerLifts lifts)
{
    private const double LeastPartOfName = 0.02;

    private double[] _indicator = [];

    /// <summary>Null when no slot mixes stances that it still has.</summary>
    /// <param name="problem">The rebalance.</param>
    /// <param name="solution">Of the programme as it stands.</param>
    /// <param name="region">Narrowed since.</param>
    /// <param name="slack">The cutoff less the programme's bound.</param>
    public StanceSplit? Choose(Problem problem, RegionSolution solution, Region region, double slack)
    {
        var splits = new List<StanceSplit>();
        foreach (var (size, place, stance) in solution.Mixes)
        {
            if (region.Slots[place].Allowed.Has(stance) && region.Slots[place].Allowed != stance)
            {
                var lift = size > 0 ? LiftOf(Indicate([place], stance, solution.Shares), slack) : 0;
                splits.Add(new StanceSplit(whole => whole.Halves(problem.Pieces, place, stance), lift));
            }
        }

        for (var row = problem.Rows.FirstOfGroups; row < problem.Rows.Names && splits.Count > 0; row++)
        {
            var count = row - problem.Rows.FirstOfGroups;
            var names = Indicate(MembersOf(problem.Rows, row, region.Slots), Stances.Held, solution.Shares);
            var (fewer, range) = (Math.Floor(names), region.NameCounts[count]);
            if (Math.Abs(names - Math.Round(names)) > LeastPartOfName && range.Contains(fewer) && range.Contains(fewer + 1))
            {
                splits.Add(new StanceSplit(whole => whole.Halves(count, fewer), LiftOf(names - fewer, slack)));
            }
        }

        return splits.Count > 0 ? splits.MaxBy(split => split.Lift) : null;
    }

    private static IEnumerable<int> MembersOf(Rows rows, int row, Slot[] slots)
    {
        var (first, _, groupOf) = rows.Counts.GroupingOf(row);
        return Enumerable.Range(0, slots.Length).Where(place => first + groupOf[slots[place].Asset] == row);
    }

    // Marks the corners of some slots that have some stances, and returns their share of the solution.
    private double Indicate(IEnumerable<int> places, Stances stances, ReadOnlySpan<double> shares)
    {
        Buffers.Reset(ref _indicator, table.Activities.Stride);
        var share = 0.0;
        foreach (var place in places)
        {
            for (var corner = table.Start(place); corner < table.End(place); corner++)
            {
                _indicator[corner] = stances.Has(program.Corners[corner].Stance) ? 1 : 0;
                share += _indicator[corner] * shares[corner];
            }
        }

        return share;
    }

    private double LiftOf(double part, double slack)
    {
        var (down, up) = lifts.Penalties(_indicator.AsSpan(0, table.Activities.Stride), part, 1 - part, slack);
        return Math.Sqrt((down + (1e-3 * slack)) * (up + (1e-3 * slack)));
    }
}
