using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A part of the search space, with what is known of the portfolios in it that beat the cutoff.</summary>
/// <param name="Slots">Assets that have none are out.</param>
/// <param name="Exposures">F'w for the factors that <see cref="FactorSecants"/> has chosen.</param>
/// <param name="MostTurnover">None trades more.</param>
/// <param name="MostDrift">Nor are the weights that are not loose further from their guesses, in all.</param>
/// <param name="Prices">A start.</param>
/// <param name="Bound">None scores less.</param>
internal sealed record Region(Slot[] Slots, Interval[] Exposures, double MostTurnover, double MostDrift, double[] Prices, double Bound)
{
    /// <summary>As <see cref="AssetTable.NameCounts"/> has them.</summary>
    public required Interval[] NameCounts { get; init; }

    /// <summary>The prices that last bounded each end of each exposure, as a start.</summary>
    public double[]?[] EndPrices { get; init; } = new double[2 * Exposures.Length][];

    public Region With(int place, Slot slot) => this with { Slots = [.. Slots.AsSpan(0, place), slot, .. Slots.AsSpan(place + 1)] };

    public Region With(int factor, Interval range) => this with { Exposures = [.. Exposures.AsSpan(0, factor), range, .. Exposures.AsSpan(factor + 1)] };

    /// <summary>With a slot in one stance, and in all the others.</summary>
    public Region[] Halves(Pieces pieces, int place, Stances stance) =>
        [With(place, Slots[place].Taking(pieces, stance)), With(place, Slots[place].Taking(pieces, ~stance))];

    /// <summary>With a count at so many names or fewer, and at more.</summary>
    public Region[] Halves(int count, double fewer) =>
        [WithNames(count, Interval.AtMost(fewer)), WithNames(count, Interval.AtLeast(fewer + 1))];

    /// <summary>How much turnover is left once each asset has made the least trade that it must.</summary>
    public double SpareTurnover(Problem problem)
    {
        var spare = MostTurnover - problem.PreviousGross;
        foreach (var slot in Slots)
        {
            var previous = problem.Previous[slot.Asset];
            spare -= slot.Hull.DistanceTo(previous) - Math.Abs(previous);
        }

        return spare + 1e-14;
    }

    /// <summary>At least Σ|w − guess|, by the ranges or by way of the least trades.</summary>
    public double MostDistanceFromGuesses(Problem problem)
    {
        var (byRanges, byTrades) = (0.0, SpareTurnover(problem));
        foreach (var slot in Slots)
        {
            var hull = slot.Hull;
            byRanges += hull.FurthestFrom(slot.Guess);
            byTrades += Math.Abs(slot.Guess - hull.Nearest(problem.Previous[slot.Asset]));
        }

        return Math.Min(byRanges, byTrades);
    }

    /// <summary>Cuts each range to what the spare turnover can reach, given that purchases and sales must meet the budget.</summary>
    /// <returns>Null when no portfolio is left.</returns>
    public Region? Trimmed(Problem problem)
    {
        if (Array.Exists(Slots, slot => slot.Allowed == Stances.None) || Array.Exists(Exposures, range => range.IsEmpty))
        {
            return null;
        }

        var (spare, invested) = (SpareTurnover(problem), 0.0);
        foreach (var slot in Slots)
        {
            invested += slot.Hull.Nearest(problem.Previous[slot.Asset]);
        }

        var net = problem.Rows[SumRows.Budget].Plus(-invested);
        var reach = new Interval(Math.Max(-spare, (net.Lower - spare) / 2), Math.Min(spare, (net.Upper + spare) / 2));
        var slots = new List<Slot>(Slots.Length);
        foreach (var slot in Slots)
        {
            var trimmed = slot.Within(problem.Pieces, reach.Plus(slot.Hull.Nearest(problem.Previous[slot.Asset])));
            if (trimmed.Allowed == Stances.None)
            {
                return null;
            }

            if (trimmed.Allowed != Stances.Out)
            {
                slots.Add(trimmed with { Guess = trimmed.Hull.Nearest(slot.Guess) });
            }
        }

        return this with { Slots = [.. slots] };
    }

    private Region WithNames(int count, Interval range) =>
        this with { NameCounts = [.. NameCounts.AsSpan(0, count), NameCounts[count].Within(range), .. NameCounts.AsSpan(count + 1)] };
}
