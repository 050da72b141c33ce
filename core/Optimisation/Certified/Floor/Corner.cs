using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>A weight at which an asset's functions may bend or end.</summary>
/// <param name="Piece">Where it is held, or <see cref="Out"/>.</param>
/// <param name="Weight">0 when it is out.</param>
/// <param name="Touch">Where the tangent to its specific variance is taken, on this piece.</param>
/// <param name="Impact">At most its market impact, and so is any mix with a neighbour.</param>
internal readonly record struct Corner(int Piece, double Weight, double Touch, double Impact = 0)
{
    public const int Out = -1;

    public Stances Stance => Piece == Out ? Stances.Out : Problems.Stance.On(Piece);

    /// <summary>Adds a slot's corners, each piece's in ascending order.</summary>
    public static void AddAll(Problem problem, in Slot slot, List<Corner> corners)
    {
        var (previous, impact) = (problem.Previous[slot.Asset], problem.PricedCosts.Impact?[slot.Asset] ?? 0);
        if (slot.Allowed.Has(Stances.Out))
        {
            corners.Add(new Corner(Out, 0, 0, impact * ImpactTangents.Exact(previous)));
        }

        Span<double> touches = stackalloc double[ImpactTangents.Most], weights = stackalloc double[ImpactTangents.Most + 4];
        var tangents = impact > 0 ? new ImpactTangents(slot.Guess - previous, slot.Hull.Plus(-previous), touches) : default;
        for (var piece = 0; piece < problem.Pieces.Depth; piece++)
        {
            if (!slot.Allowed.Has(Problems.Stance.On(piece)))
            {
                continue;
            }

            var (part, last) = (problem.Pieces[slot.Asset, piece].Within(slot.Held), double.NegativeInfinity);
            (weights[0], weights[3]) = part;
            (weights[1], weights[2]) = (Math.Min(previous, slot.Guess), Math.Max(previous, slot.Guess));
            var bends = weights[..(4 + tangents.WriteCrossings(previous, weights[4..]))];
            if (impact > 0)
            {
                bends.Sort();
            }

            foreach (var weight in bends)
            {
                if (weight > last && part.Contains(weight))
                {
                    corners.Add(new Corner(piece, last = weight, part.Nearest(slot.Guess), impact * tangents.At(weight - previous)));
                }
            }
        }
    }

    /// <summary>What it adds to a row that is neither a sum nor risk, against being out.</summary>
    public double Activity(Problem problem, int row, int asset) => Piece == Out ? 0 : problem.Activity(row, asset, Piece, Weight);

    /// <summary>Its part of <see cref="Problem.Charges"/>.</summary>
    public double Charge(Problem problem, int asset) => Piece == Out ? 0 : problem.Charges.At(asset, Piece, Weight);
}
