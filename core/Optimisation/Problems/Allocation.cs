using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A portfolio on one date, with its measures.</summary>
/// <param name="Assets">Ascending positions in the cross-section.</param>
/// <param name="Weights">Their weights, none of them 0.</param>
/// <param name="Measures">What the rows and the objective see of it.</param>
internal sealed record Allocation(int[] Assets, double[] Weights, PortfolioMeasures Measures)
{
    public double Objective => Measures.Objective;

    /// <summary>From weights in any order. Those that are 0 are left out.</summary>
    public static Allocation Of(Problem problem, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
    {
        var count = 0;
        foreach (var weight in weights)
        {
            count += IsHeld(weight) ? 1 : 0;
        }

        var (held, amounts) = (new int[count], new double[count]);
        for (int from = 0, to = 0; from < weights.Length; from++)
        {
            if (IsHeld(weights[from]))
            {
                (held[to], amounts[to]) = (assets[from], weights[from]);
                to++;
            }
        }

        Array.Sort(held, amounts);
        return new Allocation(held, amounts, PortfolioMeasures.Of(problem, held, amounts));
    }

    /// <summary>0 for an asset that is not held.</summary>
    public double WeightOf(int asset) => Array.BinarySearch(Assets, asset) is >= 0 and var i ? Weights[i] : 0;

    /// <summary>Writes d = w − b over the universe, padded.</summary>
    public void WriteActiveWeights(ReadOnlySpan<double> benchmark, Span<double> result)
    {
        result.Clear();
        Kernels.AddScaled(result, -1, benchmark);
        for (var i = 0; i < Assets.Length; i++)
        {
            result[Assets[i]] += Weights[i];
        }
    }

    // A degenerate step can leave a rounding error where 0 is meant.
    private static bool IsHeld(double weight) => Math.Abs(weight) > 1e-13;
}
