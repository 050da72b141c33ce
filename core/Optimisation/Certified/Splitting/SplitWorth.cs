using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified.Splitting;

/// <summary>What a split is chosen to maximise: the assets' worths over μ, plus log det(Ω − D − N), which keeps it valid.</summary>
/// <param name="split">As it stands at each call.</param>
/// <param name="worths">By entry.</param>
internal sealed class SplitWorth(CoreSplit split, AssetWorth[] worths)
{
    /// <summary>The weight of the barrier that keeps D above 0.</summary>
    private const double Wall = 0.3;

    /// <summary>Each asset's own barrier, as a share of μ.</summary>
    private const double Smoothing = 0.1;

    private readonly double[] _relaxed = [.. worths.Select(worth => worth.Relaxed), .. new double[split.Diagonal.Length - split.Count]];
    private readonly double[] _slopes = new double[split.Count];
    private readonly double[] _curvatures = new double[split.Count];
    private readonly Matrix _inverse = new(split.Count, split.Count);

    /// <summary>μ.</summary>
    public double Barrier { get; set; }

    /// <summary>Minus infinity for a split that is not valid.</summary>
    public double Evaluate()
    {
        if (!split.TryFactor())
        {
            return double.NegativeInfinity;
        }

        var total = 0.0;
        for (var i = 0; i < split.Count; i++)
        {
            var (diagonal, paired) = (split.Diagonal[i], split.Pairs is null ? 0 : Kernels.Dot(split.Pairs[i], _relaxed));
            var (value, slope, curvature) = worths[i].At(diagonal, paired, Smoothing * Barrier);
            total += (value / Barrier) + (2 * PortableMath.Log(split.Root[i, i])) + (Wall * PortableMath.Log(diagonal));
            _slopes[i] = (slope / Barrier) + (Wall / diagonal);
            _curvatures[i] = (curvature / Barrier) + (Wall / (diagonal * diagonal));
        }

        return total;
    }

    /// <summary>Makes the derivatives those of the last evaluation.</summary>
    public void Differentiate() => Cholesky.Invert(split.Root, _inverse);

    /// <summary>The slope in Dᵢ, or in Nᵢⱼ for j under i.</summary>
    public double Slope(int i, int j)
    {
        if (i == j)
        {
            return _slopes[i] - _inverse[i, i];
        }

        var product = (_relaxed[i] * _relaxed[j]) + (worths[i].Move * _relaxed[j]) + (worths[j].Move * _relaxed[i]);
        return -2 * (_inverse[i, j] + (worths[i].Theta * product / Barrier));
    }

    /// <summary>Minus the second derivative in Dᵢ and Dⱼ, for j up to i.</summary>
    public double Curvature(int i, int j) => (_inverse[i, j] * _inverse[i, j]) + (i == j ? _curvatures[i] : 0);

    /// <summary>About minus the second derivative in Nᵢⱼ.</summary>
    public double PairCurvature(int i, int j) => 2 * _inverse[i, i] * _inverse[j, j];
}
