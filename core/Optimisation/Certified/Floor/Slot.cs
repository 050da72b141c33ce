using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>What one asset may do in a <see cref="Region"/>.</summary>
/// <param name="Asset">Its position in the cross-section.</param>
/// <param name="Allowed">Its stances.</param>
/// <param name="Held">Its pieces are cut to this.</param>
/// <param name="Guess">Its weight in the last solution.</param>
/// <param name="IsLoose">Whether that solution mixed its corners, so that it moves at no cost.</param>
internal readonly record struct Slot(int Asset, Stances Allowed, Interval Held, double Guess, bool IsLoose)
{
    /// <summary>From its least weight to its greatest.</summary>
    public Interval Hull => !Allowed.Has(Stances.Held) ? Interval.At(0) : Allowed.Has(Stances.Out) ? Held.Including(0) : Held;

    public Slot Within(Pieces pieces, Interval range)
    {
        var (allowed, held) = (range.Contains(0) ? Allowed & Stances.Out : Stances.None, Interval.Empty);
        for (var piece = 0; piece < pieces.Depth; piece++)
        {
            if (Allowed.Has(Stance.On(piece)) && pieces[Asset, piece].Within(Held).Within(range) is { IsEmpty: false } part)
            {
                (allowed, held) = (allowed | Stance.On(piece), held.Including(part.Lower).Including(part.Upper));
            }
        }

        return this with { Allowed = allowed, Held = held };
    }

    public Slot Taking(Pieces pieces, Stances stances) => (this with { Allowed = Allowed & stances }).Within(pieces, Interval.All);
}
