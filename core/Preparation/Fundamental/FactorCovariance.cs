using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.Fundamental;

/// <summary>The annual covariance of the named factors, from their returns in a window: P·Σ weight·ff'.</summary>
/// <remarks>Means are taken to be 0, since a window measures them worse than that does.</remarks>
internal static class FactorCovariance
{
    /// <summary>A variance from this many returns counts half, and that of a typical factor of its kind the other half.</summary>
    private const double HalfTrustedReturns = 10;

    /// <param name="factors">The model's.</param>
    /// <param name="earned">For each date, each factor's return and then the market's. NaN where it has none.</param>
    /// <param name="weights">Of the dates. They sum to 1.</param>
    /// <param name="datesPerYear">P.</param>
    /// <param name="covariance">Takes it, in its first rows and columns.</param>
    public static void Write(FactorList factors, double[][] earned, double[] weights, double datesPerYear, Matrix covariance)
    {
        var count = factors.Names.Length;
        var (series, coverage, returns) = (new Matrix(count + 1, earned.Length), new double[count + 1], new int[count + 1]);
        for (var t = 0; t < earned.Length; t++)
        {
            var scale = Math.Sqrt(weights[t] * datesPerYear);
            foreach (var (factor, each) in earned[t].Index().Where(each => !double.IsNaN(each.Item)))
            {
                (series[factor, t], coverage[factor], returns[factor]) = (scale * each, coverage[factor] + weights[t], returns[factor] + 1);
            }
        }

        var unseen = UnseenVariances(factors, series, coverage, returns);
        for (var sector = 0; sector < factors.Sectors; sector++)
        {
            Kernels.AddScaled(series[sector], 1, series[count]);
        }

        for (var factor = 0; factor < count; factor++)
        {
            for (var other = 0; other <= factor; other++)
            {
                covariance[factor, other] = covariance[other, factor] = Kernels.Dot(series[factor], series[other]);
            }

            covariance[factor, factor] += unseen[factor];
        }
    }

    // What a factor would have added on the dates when nothing was exposed to it, as an empty sector is. It is taken to be its own risk.
    private static double[] UnseenVariances(FactorList factors, Matrix series, double[] coverage, int[] returns)
    {
        var all = Enumerable.Range(0, factors.Names.Length).ToArray();
        var own = Array.ConvertAll(all, factor =>
            coverage[factor] > 0 ? Kernels.Dot(series[factor], series[factor]) / coverage[factor] : 0);
        var (ofGroups, ofStyles) = (Typical(areGroups: true), Typical(areGroups: false));
        return Array.ConvertAll(all, factor =>
        {
            var trust = returns[factor] / (returns[factor] + HalfTrustedReturns);
            var typical = factors.IsGroup[factor] ? ofGroups : ofStyles;
            return Math.Max(1 - coverage[factor], 0) * ((trust * own[factor]) + ((1 - trust) * typical));
        });

        double Typical(bool areGroups) => all.Where(factor => factors.IsGroup[factor] == areGroups && coverage[factor] > 0)
            .Select(factor => own[factor]).DefaultIfEmpty().Median();
    }
}
