using Portfolio.Core.Numerics;

namespace Portfolio.Core.Risk;

/// <summary>Splits a full matrix into factors, a diagonal and a residual. The larger the diagonal, the tighter the bound.</summary>
/// <remarks>Estimates only propose the diagonal. A Cholesky factorisation of Ω − D is what accepts it.</remarks>
internal static class CovarianceSplitter
{
    /// <summary>Up to this many assets, the factors take all of Ω − D.</summary>
    private const int SmallUniverse = 40;

    /// <summary>How many factors a matrix gets that is not a factor model. More would slow each Newton step on the bound.</summary>
    private const int ApproximateFactors = 24;

    public static RiskSplit Split(Matrix covariance)
    {
        var size = covariance.Rows;
        var scratch = new Matrix(size, size);
        var inverse = new Matrix(size, size);
        var diagonal = new double[covariance.Stride];
        var isRegular = IsDefinite(covariance, diagonal, 0, inverse);
        var analysis = new FactorAnalysis(covariance, isRegular ? UnexplainedVariances(inverse) : Variances(covariance));
        var isFactorModel = false;
        if (isRegular)
        {
            var unexplained = (double[])analysis.Diagonal.Clone();
            isFactorModel = analysis.Fit() && IsDefinite(covariance, analysis.Diagonal, 1 - 1e-6, scratch);
            diagonal = isFactorModel ? Scaled(analysis.Diagonal, 1 - 1e-6)
                : new[] { unexplained, analysis.Diagonal }.Select(shape => LargestMultiple(covariance, shape, inverse, scratch)).MaxBy(d => d.Sum())!;
        }

        var split = size <= SmallUniverse ? WithAllFactors(covariance, diagonal)
            : WithFactorsAlong(covariance, diagonal, analysis.Directions(isFactorModel ? int.MaxValue : ApproximateFactors));
        split = split with { IsRough = !isFactorModel };
        return split.HasResidual ? split with { Overlooked = [.. Enumerable.Range(0, size).Select(asset => Math.Max(0, ResidualVariance(covariance, diagonal, split.Factors, asset)))] } : split;
    }

    /// <summary>Whether Ω − scale·D is positive definite, from Ω's lower triangle. Leaves its Cholesky factor.</summary>
    public static bool IsDefinite(Matrix covariance, double[] diagonal, double scale, Matrix factor)
    {
        for (var row = 0; row < covariance.Rows; row++)
        {
            covariance[row].CopyTo(factor[row]);
            // The margin is far above the factorisation's rounding error, so success is proof.
            factor[row, row] = (covariance[row, row] * (1 - 1e-11)) - (scale * diagonal[row]);
        }

        return Cholesky.TryFactor(factor, covariance.Rows);
    }

    private static double[] Variances(Matrix covariance) =>
        [.. Enumerable.Range(0, covariance.Stride).Select(i => i < covariance.Rows ? Math.Max(covariance[i, i], 1e-12) : 0)];

    // 1/diag(Ω⁻¹): the variance of each asset that the others cannot hedge.
    private static double[] UnexplainedVariances(Matrix factor)
    {
        var result = new double[factor.Stride];
        var column = new double[factor.Stride];
        for (var asset = 0; asset < factor.Rows; asset++)
        {
            WorkerTurn.ThrowIfCancelled();
            Cholesky.InvertColumn(factor, asset, column);
            result[asset] = 1 / Kernels.Dot(column, column);
        }

        return result;
    }

    // Nearly the largest t with Ω − t·shape definite. Inverse iteration overestimates t, so it is lowered until it passes.
    private static double[] LargestMultiple(Matrix covariance, double[] shape, Matrix factor, Matrix scratch)
    {
        var random = new SeededRandom(0, RandomPurpose.Eigenvectors);
        var vector = shape.Select(d => d > 0 ? random.NextNormal() : 0).ToArray();
        var estimate = 1.0;
        for (var step = 0; step < 30; step++)
        {
            var weighted = vector.Zip(shape, (x, d) => x * d).ToArray();
            var norm = Kernels.Dot(weighted, vector);
            weighted.CopyTo(vector, 0);
            Cholesky.Solve(factor, covariance.Rows, vector);
            estimate = norm / Kernels.Dot(weighted, vector);
            Kernels.Scale(vector, estimate / Math.Sqrt(norm));
        }

        double[] discounts = [0.98, 0.93, 0.8, 0.5];
        return Scaled(shape, discounts.Select(discount => discount * estimate).FirstOrDefault(t => IsDefinite(covariance, shape, t, scratch)));
    }

    private static double[] Scaled(double[] values, double scale) => Array.ConvertAll(values, value => value * scale);

    // A Cholesky factorisation of Ω − D that takes the largest pivot first, which is stable when it is singular.
    private static RiskSplit WithAllFactors(Matrix covariance, double[] diagonal)
    {
        var factors = new Matrix(covariance.Rows, covariance.Rows);
        var count = 0;
        for (; count < covariance.Rows; count++)
        {
            var pivot = Enumerable.Range(0, covariance.Rows).MaxBy(asset => ResidualVariance(covariance, diagonal, factors, asset));
            var direction = new double[covariance.Stride];
            direction[pivot] = 1;
            covariance[pivot].CopyTo(factors[count]);
            if (!RiskSplit.TryExtractFactor(factors[count], direction, diagonal, factors, count))
            {
                break;
            }
        }

        return Assemble(covariance, diagonal, factors, count);
    }

    private static RiskSplit WithFactorsAlong(Matrix covariance, double[] diagonal, Matrix directions)
    {
        var factors = new Matrix(directions.Rows, covariance.Rows);
        var count = 0;
        for (var row = 0; row < directions.Rows; row++)
        {
            Kernels.AddCombination(factors[count], directions[row][..covariance.Rows], covariance);
            count += RiskSplit.TryExtractFactor(factors[count], directions[row], diagonal, factors, count) ? 1 : 0;
        }

        return Assemble(covariance, diagonal, factors, count);
    }

    private static RiskSplit Assemble(Matrix covariance, double[] diagonal, Matrix factors, int count)
    {
        var kept = new Matrix(count, covariance.Rows);
        for (var factor = 0; factor < count; factor++)
        {
            factors[factor].CopyTo(kept[factor]);
        }

        var hasResidual = Enumerable.Range(0, covariance.Rows).Any(asset => ResidualVariance(covariance, diagonal, kept, asset) > 1e-5 * covariance[asset, asset]);
        return new RiskSplit(kept, diagonal, hasResidual);
    }

    private static double ResidualVariance(Matrix covariance, double[] diagonal, Matrix factors, int asset)
    {
        var residual = covariance[asset, asset] - diagonal[asset];
        for (var factor = 0; factor < factors.Rows; factor++)
        {
            residual -= factors[factor, asset] * factors[factor, asset];
        }

        return residual;
    }
}
