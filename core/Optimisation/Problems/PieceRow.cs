using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A row that depends on the piece, as a term states it. Each function takes an asset and one of its pieces.</summary>
/// <param name="Name">The same in every problem that has it.</param>
/// <param name="Range">For its activity.</param>
/// <param name="Measure">Its activity, from a portfolio's weights alone. Null for a row that the others imply.</param>
internal sealed record PieceRule(string Name, Interval Range, Func<Allocation, double>? Measure)
{
    /// <summary>The name of the row that counts trades. Rounding has a way of its own to meet it.</summary>
    public const string Trades = "trades";

    public double WhenAllOut { get; init; }

    /// <summary>Null for 0.</summary>
    public Func<int, Interval, double>? Constant { get; init; }

    /// <summary>Null for 0. The set of pieces alone then decides the row, and a master has no part in it.</summary>
    public Func<int, Interval, double>? Slope { get; init; }

    public PieceRow On(Pieces pieces) => new(WhenAllOut, pieces.Tabulate(Constant), pieces.Tabulate(Slope));
}

/// <summary>activity = WhenAllOut + Σ over held i of (Constants[piece, i] + Slopes[piece, i]·wᵢ). A null matrix is 0.</summary>
internal sealed record PieceRow(double WhenAllOut, Matrix? Constants, Matrix? Slopes)
{
    public static readonly PieceRow None = new(0, null, null);

    public double ConstantOf(int asset, int piece) => Constants?[piece, asset] ?? 0;

    public double SlopeOf(int asset, int piece) => Slopes?[piece, asset] ?? 0;

    /// <summary>What holding an asset adds, against being out.</summary>
    public double At(int asset, int piece, double weight) => ConstantOf(asset, piece) + (SlopeOf(asset, piece) * weight);

    /// <summary>The same row over some of the assets.</summary>
    public PieceRow Of(int[] assets) => new(WhenAllOut, Constants?.Columns(assets, Constants.Rows), Slopes?.Columns(assets, Slopes.Rows));
}
