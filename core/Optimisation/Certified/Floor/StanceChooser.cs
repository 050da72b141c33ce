using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A split of one slot into a stance and all the others.</summary>
/// <param name="Place">The slot.</param>
/// <param name="Stance">Which the solution mixes with another.</param>
/// <param name="Lift">The geometric mean of what its two sides should add to the bound.</param>
internal readonly record struct StanceSplit(int Place, Stances Stance, double Lift)
{
    /// <summary>Whether it should close more of the gap than a split for the covers' error, which mends only a small part of that.</summary>
    public bool Beats(double error, double gap) => error < (0.01 * gap) + (20 * Lift);
}

/// <summary>Picks the mix of stances whose two sides should both lift a region's bound most.</summary>
internal sealed class StanceChooser(CornerTable table, RegionProgram program, CornerLifts lifts)
{
    private double[] _indicator = [];

    /// <summary>Null when no slot mixes stances that it still has.</summary>
    /// <param name="solution">Of the programme as it stands.</param>
    /// <param name="slots">Narrowed since.</param>
    /// <param name="slack">The cutoff less the programme's bound.</param>
    public StanceSplit? Choose(RegionSolution solution, Slot[] slots, double slack)
    {
        StanceSplit? best = null;
        foreach (var (size, place, stance) in solution.Mixes)
        {
            if (!slots[place].Allowed.Has(stance) || slots[place].Allowed == stance)
            {
                continue;
            }

            var lift = size > 0 ? LiftOf(place, stance, solution.Shares, slack) : 0;
            if (best is null || lift > best.Value.Lift)
            {
                best = new StanceSplit(place, stance, lift);
            }
        }

        return best;
    }

    private double LiftOf(int place, Stances stance, ReadOnlySpan<double> shares, double slack)
    {
        Buffers.Reset(ref _indicator, table.Activities.Stride);
        var share = 0.0;
        for (var corner = table.Start(place); corner < table.End(place); corner++)
        {
            _indicator[corner] = program.Corners[corner].Stance == stance ? 1 : 0;
            share += _indicator[corner] * shares[corner];
        }

        var (down, up) = lifts.Penalties(_indicator.AsSpan(0, table.Activities.Stride), share, 1 - share, slack);
        return Math.Sqrt((down + (1e-3 * slack)) * (up + (1e-3 * slack)));
    }
}
