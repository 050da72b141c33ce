using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Each asset's part of the Lagrangian on each of its pieces, at given prices. It works on a block of four assets.</summary>
/// <remarks>Exact pricing and the smoothed dual both read an asset's cost here. A cost is relative to being out.</remarks>
internal readonly ref struct PieceCosts
{
    private readonly ReadOnlySpan<Vector256<double>> _slopes, _diagonal, _benchmark, _previous, _linear, _impact, _lower, _upper;
    private readonly ReadOnlySpan<Vector256<double>> _pieceConstants, _pieceSlopes;
    private readonly ReadOnlySpan<Vector256<long>> _allowed;
    private readonly double _theta, _kappa, _toll, _extraCurvature;

    /// <param name="table">The assets.</param>
    /// <param name="prices">As <see cref="Lagrangian"/> has them.</param>
    /// <param name="slopes">s at those prices.</param>
    /// <param name="extraCurvature">Added to every weight's.</param>
    public PieceCosts(AssetTable table, ReadOnlySpan<double> prices, Span<double> slopes, double extraCurvature)
    {
        var rows = table.Problem.Rows;
        _slopes = Kernels.Vectors(slopes);
        _diagonal = Kernels.Vectors(table.Diagonal);
        _benchmark = Kernels.Vectors(table.Benchmark);
        _previous = Kernels.Vectors(table.Previous);
        _linear = Kernels.Vectors(table.Costs.Linear);
        _impact = Kernels.Vectors(table.Costs.Impact);
        table.Folded.Fold(table, prices);
        _pieceConstants = Kernels.Vectors(table.Folded.Constants);
        _pieceSlopes = Kernels.Vectors(table.Folded.Slopes);
        _lower = Kernels.Vectors(table.Pieces.Lower.All);
        _upper = Kernels.Vectors(table.Pieces.Upper.All);
        _allowed = MemoryMarshal.Cast<long, Vector256<long>>(table.AllowedBits);
        (_theta, _kappa, _toll) = (prices[rows.Risk], prices[rows.Overlap], table.Problem.TurnoverPrice + prices[rows.Turnover]);
        _extraCurvature = extraCurvature;
    }

    public int Blocks => _slopes.Length;

    /// <summary>All bits set for each asset that may not take the stance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Barred(int block, Stances stance) =>
        Vector256.Equals(_allowed[block] & Vector256.Create((long)stance), Vector256<long>.Zero).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Lower(int block, int piece) => _lower[(piece * Blocks) + block];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Upper(int block, int piece) => _upper[(piece * Blocks) + block];

    /// <summary>What a block's pieces have in common.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Assets At(int block)
    {
        Vector256<double> risk = _diagonal[block] * _theta, curvature = risk + Vector256.Create(_extraCurvature);
        return new Assets
        {
            Curvature = curvature,
            HalfInverse = KinkedCost.HalfInverse(curvature),
            Slope = _slopes[block] - (risk * _benchmark[block] * 2),
            Toll = _linear.IsEmpty ? Vector256.Create(_toll) : Vector256.Create(_toll) + _linear[block],
            Benchmark = _benchmark[block],
            Previous = _previous[block],
        };
    }

    /// <summary>The least cost on a piece, with a further slope, and the weight that has it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Least(in Assets assets, int block, int piece, Vector256<double> tilt, out Vector256<double> weight) =>
        Least(assets, block, piece, tilt, Lower(block, piece), Upper(block, piece), out weight);

    /// <summary>The cost at a weight on a piece.</summary>
    public Vector256<double> At(in Assets assets, int block, int piece, Vector256<double> weight) =>
        Least(assets, block, piece, Vector256<double>.Zero, weight, weight, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Least(
        in Assets assets, int block, int piece, Vector256<double> tilt, Vector256<double> from, Vector256<double> to, out Vector256<double> weight)
    {
        Vector256<double> upper = Upper(block, piece), kappa = Vector256.Create(_kappa), p = assets.Previous;
        var isUnder = Vector256.LessThanOrEqual(upper, assets.Benchmark);
        var slope = assets.Slope + (kappa & isUnder) + tilt;
        var constant = Vector256.AndNot(kappa * assets.Benchmark, isUnder);
        if (!_pieceSlopes.IsEmpty)
        {
            slope += _pieceSlopes[(piece * Blocks) + block];
        }

        if (!_pieceConstants.IsEmpty)
        {
            constant += _pieceConstants[(piece * Blocks) + block];
        }

        if (_impact.IsEmpty)
        {
            weight = Kernels.Clamp(KinkedCost.Minimiser(assets.HalfInverse, slope, assets.Toll, p), from, to);
        }
        else
        {
            weight = Kernels.Clamp(KinkedCost.Minimiser(assets.Curvature, slope, assets.Toll, _impact[block], p), from, to);
            constant += _impact[block] * KinkedCost.Impacted(weight, p);
        }

        return KinkedCost.At(weight, assets.Curvature, slope, assets.Toll, p) + constant;
    }

    internal struct Assets
    {
        public Vector256<double> Curvature, HalfInverse, Slope, Toll, Benchmark, Previous;
    }
}
