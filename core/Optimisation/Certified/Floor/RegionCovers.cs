using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>Three functions that are at least d'Ωd on a region. Each is the closest for another shape of region.</summary>
internal sealed class RegionCovers
{
    /// <summary>Around the least trades, for when little turnover can be afforded.</summary>
    public RiskCover Wide { get; } = new();

    /// <summary>Around the guesses, where it is exact.</summary>
    public RiskCover Near { get; } = new();

    /// <summary>Also around the guesses, for when many assets can move.</summary>
    public FactorSecants Secants { get; } = new();

    public void Compute(Problem problem, Region region)
    {
        Wide.Reset(problem);
        Near.Reset(problem);
        double bought = 0, sold = 0, loose = 0, room = 0;
        foreach (var slot in region.Slots)
        {
            var (hull, least) = (slot.Hull, slot.Hull.Nearest(problem.Previous[slot.Asset]));
            (Wide.Centre[slot.Asset], Near.Centre[slot.Asset]) = (least, slot.Guess);
            (bought, sold) = (bought + Math.Max(slot.Guess - least, 0), sold + Math.Max(least - slot.Guess, 0));
            room += hull.FurthestFrom(least);
            loose += slot.IsLoose ? hull.FurthestFrom(slot.Guess) : 0;
        }

        // The best hedge for a trade is half its purchases and half its sales.
        var sides = Math.Sign(bought) + Math.Sign(sold);
        foreach (var slot in region.Slots)
        {
            var trade = slot.Guess - Wide.Centre[slot.Asset];
            Wide.Hedge[slot.Asset] = sides == 0 ? 1.0 / region.Slots.Length : trade == 0 ? 0 : trade / (sides * (trade > 0 ? bought : -sold));
            Near.Hedge[slot.Asset] = loose == 0 ? Wide.Hedge[slot.Asset] : slot.IsLoose ? slot.Hull.FurthestFrom(slot.Guess) / loose : 0;
        }

        Wide.Compute(region.Slots, Math.Min(region.SpareTurnover(problem), room));
        Near.Compute(region.Slots, Math.Min(region.MostDrift + loose, region.MostDistanceFromGuesses(problem)));
        Secants.Compute(region.Exposures, Near.Centre);
    }
}
