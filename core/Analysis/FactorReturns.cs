using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Analysis;

/// <summary>One period's exposures, and what each factor earned by a regression of its assets' returns on them.</summary>
/// <param name="Exposures">A row for each factor.</param>
/// <param name="Earned">For a unit of exposure.</param>
internal sealed record FactorReturns(Matrix Exposures, double[] Earned)
{
    /// <summary>A factor whose own part is less than this share of it adds nothing to the earlier ones.</summary>
    private const double LeastOwnPart = 1e-7;

    /// <summary>Each asset counts by the inverse of its specific variance. Full matrices have one factor, the market.</summary>
    public static FactorReturns Of(CrossSection section, double[] returns)
    {
        var exposures = section.Risk is FullRisk ? MarketExposures(section) : GivenFactors(section);
        var variances = section.Risk is FullRisk ? null : section.Risk.Split.Diagonal;
        var (roots, weighted) = (new double[section.Width], new double[section.Width]);
        // An asset with next to no specific risk would decide the regression alone.
        var least = 0.01 * Enumerable.Range(0, section.Count).Average(section.Risk.VarianceOf);
        foreach (var asset in Enumerable.Range(0, section.Count).Where(asset => !double.IsNaN(returns[asset])))
        {
            roots[asset] = least > 0 ? 1 / Math.Sqrt(Math.Max(variances?[asset] ?? section.Risk.VarianceOf(asset), least)) : 1;
            weighted[asset] = roots[asset] * returns[asset];
        }

        return new FactorReturns(exposures, LeastSquares(exposures, roots, weighted));
    }

    private static Matrix GivenFactors(CrossSection section)
    {
        var exposures = new Matrix(section.Risk.Split.Factors.Rows, section.Count);
        for (var factor = 0; factor < exposures.Rows; factor++)
        {
            GivenExposures.Of(section, factor)[..section.Count].CopyTo(exposures[factor]);
        }

        return exposures;
    }

    private static Matrix MarketExposures(CrossSection section)
    {
        var (exposures, market) = (new Matrix(1, section.Count), section.Benchmark.ToArray());
        market.AsSpan(0, market.AsSpan().ContainsAnyExcept(0) ? 0 : section.Count).Fill(1);
        section.Risk.Multiply(market, exposures[0]);
        return exposures;
    }

    // By Gram–Schmidt in a fixed order, where a library's decomposition would differ in its last bits between processors.
    private static double[] LeastSquares(Matrix exposures, double[] roots, double[] weighted)
    {
        var (basis, upper, sizes) =
            (new Matrix(exposures.Rows, roots.Length), new Matrix(exposures.Rows, exposures.Rows), new double[exposures.Rows]);
        for (var factor = 0; factor < exposures.Rows; factor++)
        {
            exposures[factor].CopyTo(basis[factor]);
            Kernels.Multiply(basis[factor], roots);
            sizes[factor] = Math.Sqrt(Kernels.Dot(basis[factor], basis[factor]));
            for (var earlier = 0; earlier < factor; earlier++)
            {
                upper[earlier, factor] = Kernels.Dot(basis[factor], basis[earlier]);
                Kernels.AddScaled(basis[factor], -upper[earlier, factor], basis[earlier]);
            }

            var own = Math.Sqrt(Kernels.Dot(basis[factor], basis[factor]));
            upper[factor, factor] = own > LeastOwnPart * sizes[factor] ? own : 0;
            Kernels.Scale(basis[factor], upper[factor, factor] > 0 ? 1 / own : 0);
        }

        var earned = Solve(upper, factor => Kernels.Dot(basis[factor], weighted));
        ShareAmongAlike(earned, upper, sizes);
        return earned;
    }

    // A factor that adds nothing to the earlier ones gets 0.
    private static double[] Solve(Matrix upper, Func<int, double> rightSide)
    {
        var solution = new double[upper.Rows];
        for (var factor = upper.Rows - 1; factor >= 0; factor--)
        {
            var rest = rightSide(factor);
            for (var later = factor + 1; later < upper.Rows; later++)
            {
                rest -= upper[factor, later] * solution[later];
            }

            solution[factor] = upper[factor, factor] > 0 ? rest / upper[factor, factor] : 0;
        }

        return solution;
    }

    // Sectors and regions each add up to the market, so many returns fit alike. This takes those with the least Σ (size × return)²,
    // which depend on neither the order of the factors nor their units.
    private static void ShareAmongAlike(double[] earned, Matrix upper, double[] sizes)
    {
        var shifts = new List<double[]>();
        foreach (var factor in Enumerable.Range(0, upper.Rows).Where(factor => upper[factor, factor] == 0 && sizes[factor] > 0))
        {
            var shift = Solve(upper, earlier => upper[earlier, factor]);
            shift[factor] = -1;
            shifts.ForEach(other => TakeOut(shift, other));
            shifts.Add(shift);
            TakeOut(earned, shift);
        }

        void TakeOut(double[] values, double[] shift)
        {
            var share = Dot(values, shift) / Dot(shift, shift);
            for (var factor = 0; factor < values.Length; factor++)
            {
                values[factor] -= share * shift[factor];
            }
        }

        double Dot(double[] left, double[] right) => sizes.Select((size, factor) => size * size * left[factor] * right[factor]).Sum();
    }
}
