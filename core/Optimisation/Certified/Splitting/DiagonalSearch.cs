using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified.Splitting;

/// <summary>Improves a split's D by Newton's method, as its barrier falls.</summary>
internal sealed class DiagonalSearch(CoreSplit split, SplitWorth worth)
{
    private const int MostSteps = 20;

    // The barrier, as a share of the gap for each asset. Pairs move too slowly under a low one.
    private const double FirstBarrier = 0.4;
    private const double LastBarrier = 0.02;
    private const double LastBarrierWithPairs = 0.3;

    // What a step may promise for each asset, at the most, and at the least for another to follow.
    private const double Trusted = 0.3;
    private const double Worthwhile = 0.1;

    private static readonly double[] Margins = [0.2, 0.04, 0.008, 0.001];

    private readonly Matrix _hessian = new(split.Count, split.Count);

    /// <summary>False when there is no valid split to start from, as for a singular matrix.</summary>
    /// <param name="gap">About how much of the bound there is to gain.</param>
    public bool TryImprove(double gap)
    {
        worth.Barrier = FirstBarrier * gap / split.Count;
        if (!TryCentre())
        {
            return false;
        }

        var steps = 0;
        for (var share = FirstBarrier; share >= (split.Pairs is null ? LastBarrier : LastBarrierWithPairs); share /= 4)
        {
            worth.Barrier = share * gap / split.Count;
            var value = worth.Evaluate();
            while (steps++ < MostSteps && Step(ref value))
            {
            }
        }

        return true;
    }

    // Newton's method crawls if it starts far nearer the boundary than the barrier would keep it, or far further.
    private bool TryCentre()
    {
        double[] known = [.. split.Diagonal];
        split.StepInside(known, Margins.MaxBy(margin =>
        {
            split.StepInside(known, margin);
            return worth.Evaluate();
        }));
        return split.TryFactor();
    }

    // Whether another step is worth taking.
    private bool Step(ref double value)
    {
        var (size, diagonal) = (split.Count, split.Diagonal);
        worth.Differentiate();
        var gradient = new double[diagonal.Length];
        for (var i = 0; i < size; i++)
        {
            gradient[i] = worth.Slope(i, i);
            for (var j = 0; j <= i; j++)
            {
                _hessian[i, j] = worth.Curvature(i, j);
            }
        }

        if (!Cholesky.TryFactor(_hessian, size))
        {
            return false;
        }

        double[] direction = [.. gradient], from = [.. diagonal];
        Cholesky.Solve(_hessian, size, direction);
        var promise = Kernels.Dot(direction, gradient);
        for (var length = Math.Min(1, Math.Sqrt(Trusted * size / promise)); length > 1e-3; length /= 2)
        {
            for (var i = 0; i < size; i++)
            {
                diagonal[i] = Math.Max(from[i] + (length * direction[i]), from[i] / 4);
            }

            if (worth.Evaluate() is var reached && reached > value + (0.2 * length * promise))
            {
                value = reached;
                return promise > Worthwhile * size;
            }
        }

        from.CopyTo(diagonal, 0);
        return false;
    }
}
