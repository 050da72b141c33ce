using System.Runtime.CompilerServices;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>The weights at which each asset may be held, as a few intervals on each of which its cost is convex.</summary>
/// <remarks>
/// A piece is long or short, and where active share is limited it is under or over the benchmark weight. An asset's pieces
/// ascend, except that keeping the previous weight comes last where that is a piece of its own.
/// </remarks>
/// <param name="Lower">One row for each piece, by asset.</param>
/// <param name="Upper">Likewise.</param>
/// <param name="Allowed">Which pieces each asset has, and whether it may be out.</param>
internal sealed record Pieces(Matrix Lower, Matrix Upper, Stances[] Allowed)
{
    /// <summary>A size of position at which pieces are cut, and which no master crosses. A weight on it is on the smaller side.</summary>
    public double Barrier { get; init; } = double.PositiveInfinity;

    /// <summary>The most that any asset can have.</summary>
    public int Depth => Lower.Rows;

    public Interval this[int asset, int piece]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Lower[piece, asset], Upper[piece, asset]);
    }

    public bool Has(int asset, int piece) => Allowed[asset].Has(Stance.On(piece));

    public bool MayHold(int asset) => Allowed[asset].Has(Stances.Held);

    public bool MustHold(int asset) => !Allowed[asset].Has(Stances.Out);

    /// <summary>From the least weight at which the asset may be held to the greatest.</summary>
    public Interval Span(int asset)
    {
        var span = new Interval(double.PositiveInfinity, double.NegativeInfinity);
        for (var piece = 0; piece < Depth; piece++)
        {
            span = Has(asset, piece) ? new(Math.Min(span.Lower, Lower[piece, asset]), Math.Max(span.Upper, Upper[piece, asset])) : span;
        }

        return span;
    }

    /// <summary>The piece nearest a weight, and of two such the later unless it is past the barrier; −1 when the asset has none.</summary>
    public int Nearest(int asset, double weight)
    {
        var (nearest, least) = (-1, double.PositiveInfinity);
        for (var piece = 0; piece < Depth; piece++)
        {
            if (!Has(asset, piece))
            {
                continue;
            }

            var interval = this[asset, piece];
            var distance = interval.DistanceTo(weight);
            if (distance < least || (distance == least && (interval.Lower != Barrier || interval.IsPoint)))
            {
                (nearest, least) = (piece, distance);
            }
        }

        return nearest;
    }

    /// <summary>A piece together with its neighbour across the benchmark weight, if only that divides them.</summary>
    public Interval Uncut(int asset, int piece)
    {
        return AreJoined(piece - 1) ? new(Lower[piece - 1, asset], Upper[piece, asset])
            : AreJoined(piece) ? new(Lower[piece, asset], Upper[piece + 1, asset])
            : this[asset, piece];

        bool AreJoined(int first) => first >= 0 && first + 1 < Depth && Has(asset, first) && Has(asset, first + 1)
            && Upper[first, asset] == Lower[first + 1, asset] && Upper[first, asset] > 0 && Upper[first, asset] != Barrier
            && !this[asset, first].IsPoint && !this[asset, first + 1].IsPoint;
    }

    /// <summary>A function of each asset and each of its pieces, by piece. Null gives null.</summary>
    public Matrix? Tabulate(Func<int, Interval, double>? function)
    {
        if (function is null)
        {
            return null;
        }

        var table = new Matrix(Depth, Allowed.Length);
        for (var piece = 0; piece < Depth; piece++)
        {
            for (var asset = 0; asset < Allowed.Length; asset++)
            {
                table[piece, asset] = Has(asset, piece) ? function(asset, this[asset, piece]) : 0;
            }
        }

        return table;
    }

    /// <summary>The pieces of some of the assets.</summary>
    public Pieces Of(int[] assets) =>
        new(Lower.Columns(assets, Depth), Upper.Columns(assets, Depth), Array.ConvertAll(assets, asset => Allowed[asset]))
        {
            Barrier = Barrier,
        };
}
