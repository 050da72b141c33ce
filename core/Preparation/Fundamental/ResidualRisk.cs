using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation.Estimators;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>Splits what the named factors leave into a few principal components and shrunk specific risk.</summary>
internal static class ResidualRisk
{
    /// <summary>The share of an asset's specific variance that is replaced by the typical asset's.</summary>
    private const double Shrinkage = 0.25;

    /// <summary>With this many returns, half of the rest is replaced too.</summary>
    private const double HalfTrustedReturns = 10;

    /// <summary>The components are weak and close together, so their span matters, and not their last digits.</summary>
    private const int Steps = 6;

    /// <summary>In the typical variance, none counts over this many medians. So one wrong price cannot raise all.</summary>
    private const double MostOverMedian = 10;

    /// <summary>Writes the components' loadings from a row on, and gives the specific variances, padded.</summary>
    public static double[] Split(ReturnWindow residuals, Matrix exposures, int firstRow)
    {
        var variances = residuals.Variances.ToArray();
        if (firstRow < exposures.Rows)
        {
            WriteComponents(residuals, exposures, firstRow, variances);
        }

        var most = MostOverMedian * variances.Median();
        var (typical, specific) = (variances.Average(variance => Math.Min(variance, most)), new double[exposures.Stride]);
        foreach (var (asset, returns) in residuals.ReturnCounts.Index())
        {
            var trust = (1 - Shrinkage) * returns / (returns + HalfTrustedReturns);
            specific[asset] = Math.Round((trust * variances[asset]) + ((1 - trust) * typical), 12);
        }

        return specific;
    }

    // Noise alone gives a component about 1 + assets / dates of the standardised variance. That much stays specific risk.
    private static void WriteComponents(ReturnWindow residuals, Matrix exposures, int firstRow, double[] variances)
    {
        var loadings = PrincipalComponents.Estimate(residuals, exposures.Rows - firstRow, Steps).Split.Factors;
        var noise = 1 + (variances.Length * Kernels.Dot(residuals.Weights, residuals.Weights));
        for (var component = 0; component < loadings.Rows; component++)
        {
            var strength = residuals.Variances
                .Select((variance, asset) => loadings[component, asset] * loadings[component, asset] / variance).Sum();
            var kept = strength > noise ? Math.Sqrt(1 - (noise / strength)) : 0;
            for (var asset = 0; asset < variances.Length; asset++)
            {
                var loading = exposures[firstRow + component, asset] = Math.Round(kept * loadings[component, asset], 6);
                variances[asset] -= loading * loading;
            }
        }
    }
}
