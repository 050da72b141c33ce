using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Preparation.Estimators;

/// <summary>The sample covariance shrunk towards a multiple of the identity, after Ledoit and Wolf (2004).</summary>
internal sealed class LedoitWolf : IRiskEstimator
{
    public IReadOnlyList<string> FactorNames => [];

    public RiskEstimate Estimate(KnownData known)
    {
        var window = known.Returns;
        var (covariance, intensity) = Shrink(window.Deviations, window.Weights);
        for (var i = 0; i < covariance.Rows; i++)
        {
            // A constant series gets its floor, and the trifle keeps the matrix definite once its entries are rounded.
            covariance[i, i] += ((1 - intensity) * (window.Variances[i] - Kernels.Dot(window.Deviations[i], window.Deviations[i]))) + (1e-11 * covariance.Rows);
            foreach (ref var entry in covariance[i])
            {
                entry = Math.Round(entry, 11);
            }
        }

        return new(new FullRisk(covariance));
    }

    /// <param name="deviations">One row an asset: each return less the mean, times the root of its date's weight.</param>
    /// <param name="weights">Of the dates, summing to 1.</param>
    public static (Matrix Covariance, double Intensity) Shrink(Matrix deviations, ReadOnlySpan<double> weights)
    {
        var assets = deviations.Rows;
        var sample = Gram(deviations);
        double trace = 0, squares = 0;
        for (var i = 0; i < assets; i++)
        {
            (trace, squares) = (trace + sample[i, i], squares + Kernels.Dot(sample[i], sample[i]));
        }

        var target = trace / assets;
        var distance = squares - (assets * target * target);
        var intensity = distance > 1e-12 * squares ? Math.Clamp(SamplingError(deviations, weights, squares) / distance, 0, 1) : 0;
        for (var i = 0; i < assets; i++)
        {
            Kernels.Scale(sample[i], 1 - intensity);
            sample[i, i] += intensity * target;
        }

        return (sample, intensity);
    }

    // Σ w²·‖xx' − S‖² over the dates, from their inner products with each other.
    private static double SamplingError(Matrix deviations, ReadOnlySpan<double> weights, double sampleSquares)
    {
        var byDate = new Matrix(deviations.Stride, deviations.Rows);
        for (var i = 0; i < deviations.Rows * deviations.Stride; i++)
        {
            byDate[i % deviations.Stride, i / deviations.Stride] = deviations[i / deviations.Stride, i % deviations.Stride];
        }

        var (products, error) = (Gram(byDate), 0.0);
        for (var t = 0; t < weights.Length; t++)
        {
            error += (products[t, t] * products[t, t]) - (2 * weights[t] * Kernels.Dot(products[t], products[t])) + (weights[t] * weights[t] * sampleSquares);
        }

        return error;
    }

    private static Matrix Gram(Matrix rows)
    {
        var gram = new Matrix(rows.Rows, rows.Rows);
        for (var i = 0; i < rows.Rows; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                gram[i, j] = gram[j, i] = Kernels.Dot(rows[i], rows[j]);
            }
        }

        return gram;
    }
}
