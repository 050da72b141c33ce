using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>Cuts a region whose programme has just been solved down to what can still beat the cutoff.</summary>
internal sealed class RegionNarrower(CornerTable table, RegionProgram program, CornerLifts lifts)
{
    private double[] _values = [];

    /// <param name="problem">The rebalance.</param>
    /// <param name="region">With the solution's weights as its guesses.</param>
    /// <param name="slack">The cutoff less the programme's bound.</param>
    public Region Narrow(Problem problem, Region region, double slack)
    {
        var slots = new Slot[region.Slots.Length];
        for (var place = 0; place < slots.Length; place++)
        {
            var slot = region.Slots[place];
            slots[place] = WithinSlack(place, slot, slack).Within(problem.Pieces, slot.IsLoose ? Weights(place, slack, slot.Hull) : Interval.All);
        }

        var ofClosed = problem.PreviousGross - region.Slots.Sum(slot => Math.Abs(problem.Previous[slot.Asset]));
        var traded = MostDistance(region.Slots, slack, slot => problem.Previous[slot.Asset], region.MostTurnover - ofClosed);
        var drift = MostDistance(region.Slots, slack, slot => slot.IsLoose ? null : slot.Guess, region.MostDistanceFromGuesses(problem));
        Interval[] exposures = [.. region.Exposures.Select((range, factor) => Activities(program.FirstExposureRow + factor, slack, range))];
        return region with { Slots = slots, Exposures = exposures, MostTurnover = traded + ofClosed, MostDrift = drift };
    }

    // Between two corners of a piece, a weight's lift is the mix of theirs.
    private Slot WithinSlack(int place, Slot slot, double slack)
    {
        var (allowed, held) = (Stances.None, Interval.Empty);
        var corners = program.Corners;
        for (int corner = table.Start(place), end = table.End(place); corner < end; corner++)
        {
            var (piece, weight, _, _) = corners[corner];
            if (lifts[corner] <= slack)
            {
                (allowed, held) = (allowed | corners[corner].Stance, piece == Corner.Out ? held : held.Including(weight));
            }

            if (corner + 1 < end && corners[corner + 1].Piece == piece && (lifts[corner] <= slack) != (lifts[corner + 1] <= slack))
            {
                var crossing = weight + ((corners[corner + 1].Weight - weight) * (slack - lifts[corner]) / (lifts[corner + 1] - lifts[corner]));
                held = held.Including(crossing - 1e-15).Including(crossing + 1e-15);
            }
        }

        return slot with { Allowed = allowed, Held = held.Within(slot.Held) };
    }

    private Interval Weights(int place, double slack, Interval known)
    {
        var values = ClearValues();
        for (var corner = table.Start(place); corner < table.End(place); corner++)
        {
            values[corner] = program.Corners[corner].Weight;
        }

        return lifts.Narrow(values, slack, known);
    }

    private Interval Activities(int row, double slack, Interval known)
    {
        var values = ClearValues();
        for (var corner = table.Start(table.GroupOfRow(row)); corner < table.End(table.GroupOfRow(row)); corner++)
        {
            values[corner] = -table.Activities[row, corner];
        }

        return lifts.Narrow(values, slack, known);
    }

    private double MostDistance(Slot[] slots, double slack, Func<Slot, double?> centreOf, double known)
    {
        var values = ClearValues();
        var corners = program.Corners;
        for (var place = 0; place < slots.Length; place++)
        {
            var centre = centreOf(slots[place]);
            for (var corner = table.Start(place); centre is not null && corner < table.End(place); corner++)
            {
                values[corner] = Math.Abs(corners[corner].Weight - centre.Value);
            }
        }

        return lifts.Narrow(values, slack, Interval.AtMost(known)).Upper;
    }

    private Span<double> ClearValues()
    {
        Buffers.Reset(ref _values, table.Activities.Stride);
        return _values.AsSpan(0, table.Activities.Stride);
    }
}
