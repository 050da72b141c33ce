namespace Portfolio.Core.Risk;

/// <summary>Ω, the annualised covariance of one date's assets. Read-only, and shared by all scenarios.</summary>
internal abstract class RiskModel
{
    /// <summary>Ω as factors and a diagonal, which is what pricing needs.</summary>
    public abstract RiskSplit Split { get; }

    public abstract double VarianceOf(int asset);

    /// <summary>Writes Ω[asset, other] for each of the others; 0 for a negative index.</summary>
    public abstract void Covariances(int asset, ReadOnlySpan<int> others, Span<double> result);

    /// <summary>Writes Ωx. Both spans are padded, and zeros in x cost little.</summary>
    public abstract void Multiply(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>w'Ωw for a few assets' weights.</summary>
    public abstract double Variance(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights);

    /// <summary>With each asset's volatility multiplied by its scale, and the same correlations. The scales are padded.</summary>
    public virtual RiskModel Scaled(double[] scales) => new ScaledRisk(this, scales);
}
