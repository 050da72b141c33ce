using Portfolio.Core.Numerics;

namespace Portfolio.Core.Risk;

/// <summary>Ω = FF' + D + E, with D diagonal and the residual E positive semidefinite, so that dropping E never overstates risk.</summary>
/// <param name="Factors">F', one row a factor.</param>
/// <param name="Diagonal">D, padded.</param>
/// <param name="HasResidual">False when E is too small to matter to a bound.</param>
internal sealed record RiskSplit(Matrix Factors, double[] Diagonal, bool HasResidual)
{
    /// <summary>Whether the matrix is no factor model, so that some of its assets alone may have a much larger D.</summary>
    public bool IsRough { get; init; }

    /// <summary>An estimate of the specific variance that D had to leave in the residual; null for none. It ranks moves, and bounds nothing.</summary>
    public double[]? Overlooked { get; init; }

    /// <summary>The split of MΩM for a diagonal M: MF, M²D, and the residual MEM, which is positive semidefinite as E is.</summary>
    public RiskSplit Scaled(double[] scales)
    {
        var factors = new Matrix(Factors.Rows, scales.Length);
        for (var factor = 0; factor < Factors.Rows; factor++)
        {
            Factors[factor].CopyTo(factors[factor]);
            Kernels.Multiply(factors[factor], scales);
        }

        var overlooked = Overlooked is null ? null : Variances(Overlooked);
        return this with { Factors = factors, Diagonal = Variances(Diagonal), Overlooked = overlooked };

        double[] Variances(double[] unscaled) => [.. unscaled.Zip(scales, (variance, scale) => variance * scale * scale)];
    }

    /// <summary>
    /// Finds the factor f = Ev/√(v'Ev) that carries all of the residual's risk along v. By Cauchy–Schwarz E − ff' stays
    /// positive semidefinite. False when there is too little such risk to tell from rounding.
    /// </summary>
    /// <param name="product">Ωv on entry, f on return.</param>
    /// <param name="direction">v.</param>
    /// <param name="diagonal">D.</param>
    /// <param name="factors">The factors so far, in its first <paramref name="factorCount"/> rows.</param>
    /// <param name="factorCount">How many there are.</param>
    public static bool TryExtractFactor(Span<double> product, ReadOnlySpan<double> direction, ReadOnlySpan<double> diagonal, Matrix factors, int factorCount)
    {
        var total = Kernels.Dot(product, direction);
        for (var asset = 0; asset < product.Length; asset++)
        {
            product[asset] -= diagonal[asset] * direction[asset];
        }

        for (var factor = 0; factor < factorCount; factor++)
        {
            Kernels.AddScaled(product, -Kernels.Dot(factors[factor], direction), factors[factor]);
        }

        var residual = Kernels.Dot(product, direction);
        var isSignificant = residual > 1e-6 * total && residual > 1e-10 * Kernels.Dot(direction, direction);
        Kernels.Scale(product, isSignificant ? 1 / Math.Sqrt(residual) : 0);
        return isSignificant;
    }
}
