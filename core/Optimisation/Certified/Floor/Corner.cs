using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A weight at which an asset's functions may bend or end.</summary>
/// <param name="Piece">Where it is held, or <see cref="Out"/>.</param>
/// <param name="Weight">0 when it is out.</param>
/// <param name="Touch">Where tangents to what is convex in the weight are taken, on this piece.</param>
internal readonly record struct Corner(int Piece, double Weight, double Touch)
{
    public const int Out = -1;

    public Stances Stance => Piece == Out ? Stances.Out : Problems.Stance.On(Piece);

    /// <summary>Adds a slot's corners, each piece's in ascending order.</summary>
    public static void AddAll(Problem problem, in Slot slot, List<Corner> corners)
    {
        if (slot.Allowed.Has(Stances.Out))
        {
            corners.Add(new Corner(Out, 0, 0));
        }

        var previous = problem.Previous[slot.Asset];
        for (var piece = 0; piece < problem.Pieces.Depth; piece++)
        {
            var (part, last) = (problem.Pieces[slot.Asset, piece].Within(slot.Held), double.NegativeInfinity);
            ReadOnlySpan<double> ascending = [part.Lower, Math.Min(previous, slot.Guess), Math.Max(previous, slot.Guess), part.Upper];
            foreach (var weight in slot.Allowed.Has(Problems.Stance.On(piece)) ? ascending : [])
            {
                if (weight > last && part.Contains(weight))
                {
                    corners.Add(new Corner(piece, last = weight, part.Nearest(slot.Guess)));
                }
            }
        }
    }

    /// <summary>What it adds to a row that is neither a sum nor risk, against being out.</summary>
    public double Activity(Problem problem, int row, int asset) => Piece == Out ? 0 : problem.Activity(row, asset, Piece, Weight);

    /// <summary>Its part of <see cref="Problem.Charges"/>.</summary>
    public double Charge(Problem problem, int asset) => Piece == Out ? 0 : problem.Charges.At(asset, Piece, Weight);
}
