using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>The terms of the Lagrangian, which splits into one problem for each asset.</summary>
/// <remarks>
/// Prices are one vector: a multiplier for each of the <see cref="LimitRows"/>, with θ itself for risk, then y = θF'd.
/// The factor risk θ·|F'd|² is at least 2y'F'd − y'y/θ for any y, and that is linear in the weights.
/// </remarks>
internal static class Lagrangian
{
    /// <summary>Prices at which no limit binds and no factor is priced.</summary>
    public static double[] RestingPrices(AssetTable table)
    {
        var prices = new double[table.Problem.Rows.Count + table.Factors.Rows];
        prices[table.Problem.Rows.Risk] = 1;
        return prices;
    }

    /// <summary>Writes s = 2Fy + A'ν − λα.</summary>
    public static void Slopes(AssetTable table, ReadOnlySpan<double> prices, Span<double> slopes)
    {
        var rows = table.Problem.Rows;
        Span<double> terms = stackalloc double[rows.Count + table.FactorCount];
        prices[..terms.Length].CopyTo(terms);
        terms[rows.Names] = 0;
        foreach (ref var exposure in terms[rows.Count..])
        {
            exposure *= 2;
        }

        ReadOnlySpan<int> sectors = table.SectorRows, sizes = table.SizeRows;
        var budget = prices[LimitRows.Budget];
        for (var entry = 0; entry < sectors.Length; entry++)
        {
            slopes[entry] = budget + terms[sectors[entry]] + terms[sizes[entry]];
        }

        slopes[sectors.Length..].Clear();
        Kernels.AddScaled(slopes, 1, table.Cost);
        Kernels.AddScaled(slopes, prices[rows.Beta], table.Beta);
        Kernels.AddCombination(slopes, terms[rows.Count..], table.Factors);
    }

    /// <summary>The Lagrangian when nothing is held, without the names row, and the sum of its terms' sizes.</summary>
    public static (double Value, double Magnitude) WithNothingHeld(AssetTable table, ReadOnlySpan<double> prices)
    {
        var (problem, rows) = (table.Problem, table.Problem.Rows);
        double value = 0, magnitude = 0, theta = prices[rows.Risk];
        Add(theta * table.BenchmarkDiagonal);
        Add(problem.Settings.Lambda * problem.BenchmarkAlpha);
        Add((problem.TurnoverPrice + prices[rows.Turnover]) * problem.PreviousTotal);
        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            var y = prices[rows.Count + factor];
            Add(-2 * y * table.BenchmarkFactors[factor]);
            Add(-y * y / theta);
        }

        for (var row = 0; row < rows.Count; row++)
        {
            Add(row == rows.Names ? 0 : -rows.Rebate(row, prices[row]));
        }

        return (value, magnitude);

        void Add(double term) => (value, magnitude) = (value + term, magnitude + Math.Abs(term));
    }

    /// <summary>Where a·w² + slope·w + toll·|w − p| is least, given 1/(2a).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Minimiser(Vector256<double> halfInverse, Vector256<double> slope, Vector256<double> toll, Vector256<double> previous) =>
        Kernels.Clamp(previous, (-slope - toll) * halfInverse, (toll - slope) * halfInverse);

    /// <summary>That cost at w, less its value at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> CostAt(Vector256<double> weight, Vector256<double> curvature, Vector256<double> slope, Vector256<double> toll, Vector256<double> previous) =>
        (((curvature * weight) + slope) * weight) + (toll * (Vector256.Abs(weight - previous) - previous));
}
