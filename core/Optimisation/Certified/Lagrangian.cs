using System.Runtime.CompilerServices;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>The terms of the Lagrangian, which splits into one problem for each asset.</summary>
/// <remarks>
/// Prices are one vector: a multiplier for each of the problem's rows, with θ itself for risk, then y = θF'd.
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

    /// <summary>The rows' prices from another table, with y = θF'd at these weights.</summary>
    public static double[] PricesAt(AssetTable table, double[] rowPrices, ReadOnlySpan<double> weights)
    {
        var (rows, prices) = (table.Problem.Rows, RestingPrices(table));
        rowPrices.AsSpan(0, rows.Count).CopyTo(prices);
        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            prices[rows.Count + factor] = prices[rows.Risk] * (Kernels.Dot(weights, table.Factors[factor]) - table.BenchmarkFactors[factor]);
        }

        return prices;
    }

    /// <summary>Writes s = 2Fy + A'ν − λα.</summary>
    public static void Slopes(AssetTable table, ReadOnlySpan<double> prices, Span<double> slopes)
    {
        Span<double> exposures = stackalloc double[table.FactorCount];
        for (var factor = 0; factor < exposures.Length; factor++)
        {
            exposures[factor] = 2 * prices[table.Problem.Rows.Count + factor];
        }

        table.Slopes.CopyTo(slopes);
        table.Sums.AddSlopes(prices, slopes);
        Kernels.AddCombination(slopes, exposures, table.Factors);
        if (table.RiskSlopes is { } riskSlopes)
        {
            Kernels.AddScaled(slopes, prices[table.Problem.Rows.Risk], riskSlopes);
        }
    }

    /// <summary>The Lagrangian when nothing is held, without the names row, and the sum of its terms' sizes.</summary>
    public static (double Value, double Magnitude) WithNothingHeld(AssetTable table, ReadOnlySpan<double> prices)
    {
        var (problem, rows) = (table.Problem, table.Rows);
        double value = 0, magnitude = 0, theta = prices[rows.Risk];
        Add(theta * table.BenchmarkDiagonal);
        Add(problem.Lambda * problem.BenchmarkAlpha);
        Add((problem.TurnoverPrice + prices[rows.Turnover]) * problem.PreviousGross);
        Add(problem.CostOfClosing);
        for (var place = 0; place < problem.PieceRows.Length; place++)
        {
            Add(prices[rows.FirstOnPieces + place] * problem.PieceRows[place].WhenAllOut);
        }

        for (var factor = 0; factor < table.FactorCount; factor++)
        {
            var y = prices[rows.Count + factor];
            Add(-2 * y * table.BenchmarkFactors[factor]);
            Add(-y * y / theta);
        }

        for (var row = 0; row < rows.Names; row++)
        {
            if (prices[row] != 0)
            {
                Add(-rows.Rebate(row, prices[row]));
                // Prices that lean on a limit of 0 have no rebate, and can still cancel in a slope or a constant.
                magnitude += Math.Abs(prices[row]) * (row < rows.FirstCount ? problem.MostGross : problem.MaxNames);
            }
        }

        Add(-rows.Rebate(rows.Risk, theta));
        return (value, magnitude);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Add(double term) => (value, magnitude) = (value + term, magnitude + Math.Abs(term));
    }
}
