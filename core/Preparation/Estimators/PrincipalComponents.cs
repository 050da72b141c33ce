using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Preparation.Estimators;

/// <summary>A factor model from the leading principal components of the correlations. Each asset keeps its own variance.</summary>
internal sealed class PrincipalComponents(int? count) : IRiskEstimator
{
    private const int UsualCount = 12;

    /// <summary>Factors may explain this much of an asset at most, so that duplicates and short histories keep some specific risk.</summary>
    private const double MostExplained = 0.95;

    private const int SpareVectors = 12;
    private const int Steps = 20;

    /// <summary>So many assets' returns stay in the cache while every row passes over them.</summary>
    private const int AssetsAtOnce = 64;

    public IReadOnlyList<string> FactorNames { get; } = [.. Enumerable.Range(1, count ?? UsualCount).Select(number => $"pc{number:000}")];

    /// <summary>Factors beyond what the window can support, half its assets or dates, are zero.</summary>
    public static FactorRisk Estimate(ReturnWindow window, int factorCount, int steps)
    {
        var (assets, standardised) = (window.Variances.Length, window.Standardise());
        var supported = Math.Min(factorCount, Math.Max(1, Math.Min(assets, window.Length) / 2));
        var vectors = Math.Min(supported + SpareVectors, window.Length);
        var (components, _) = Subspace.Leading(vectors, window.Length, steps, rows => ThroughAssets(standardised, rows));
        var (factors, specific) = (new Matrix(factorCount, assets), new double[Kernels.Pad(assets)]);
        for (var factor = 0; factor < supported; factor++)
        {
            Correlate(standardised, window.Presence, components[factor], factors[factor]);
        }

        for (var asset = 0; asset < assets; asset++)
        {
            var explained = Enumerable.Range(0, supported).Sum(factor => factors[factor, asset] * factors[factor, asset]);
            var scale = Math.Sqrt(window.Variances[asset] * (explained > MostExplained ? MostExplained / explained : 1));
            for (var factor = 0; factor < supported; factor++)
            {
                factors[factor, asset] = Math.Round(scale * factors[factor, asset], 9);
            }

            specific[asset] = Math.Round(window.Variances[asset] * (1 - Math.Min(explained, MostExplained)), 12);
        }

        return new FactorRisk(factors, specific);
    }

    public RiskEstimate Estimate(KnownData known) => new(Estimate(known.Returns, FactorNames.Count, Steps));

    // Z'Z times each row: the components are found as series over time, so the work is linear in the assets.
    private static Matrix ThroughAssets(Matrix standardised, Matrix rows)
    {
        var (images, loadings) = (new Matrix(rows.Rows, rows.Stride), new double[AssetsAtOnce]);
        for (var first = 0; first < standardised.Rows; first += AssetsAtOnce)
        {
            var count = Math.Min(AssetsAtOnce, standardised.Rows - first);
            for (var row = 0; row < rows.Rows; row++)
            {
                for (var asset = 0; asset < count; asset++)
                {
                    loadings[asset] = Kernels.Dot(standardised[first + asset], rows[row]);
                }

                Kernels.AddCombination(images[row], loadings.AsSpan(0, count), standardised, first);
            }
        }

        return images;
    }

    // Over the dates that each asset has, so that a late listing is not taken for an uncorrelated one. The sign makes the sum positive.
    private static void Correlate(Matrix standardised, Matrix presence, ReadOnlySpan<double> component, Span<double> result)
    {
        var (squares, sum) = (Array.ConvertAll(component.ToArray(), value => value * value), 0.0);
        for (var asset = 0; asset < standardised.Rows; asset++)
        {
            var overlap = Kernels.Dot(presence[asset], squares);
            sum += result[asset] = overlap > 1e-12 ? Kernels.Dot(standardised[asset], component) / Math.Sqrt(overlap) : 0;
        }

        Kernels.Scale(result, sum < 0 ? -1 : 1);
    }
}
