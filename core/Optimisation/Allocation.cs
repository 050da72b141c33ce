namespace Portfolio.Core.Optimisation;

/// <summary>A portfolio on one date, with its measures.</summary>
/// <param name="Assets">Ascending positions in the cross-section.</param>
/// <param name="Weights">Their weights, all positive.</param>
/// <param name="Measures">What the limits and the objective see of it.</param>
internal sealed record Allocation(int[] Assets, double[] Weights, PortfolioMeasures Measures)
{
    public double Objective => Measures.Objective;

    /// <summary>From weights in any order. Those that are not positive are left out.</summary>
    public static Allocation Of(RebalanceProblem problem, ReadOnlySpan<int> assets, ReadOnlySpan<double> weights)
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

    // A degenerate step can leave a rounding error where 0 is meant.
    private static bool IsHeld(double weight) => weight > 1e-13;
}
