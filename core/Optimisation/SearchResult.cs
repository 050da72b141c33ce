using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation;

/// <summary>What a method found.</summary>
/// <param name="Best">The best portfolio within the limits, if any.</param>
/// <param name="LowerBound">No portfolio within the limits scores less. Positive infinity proves that there is none.</param>
/// <param name="Iterations">How much of the budget it used.</param>
internal sealed record SearchResult(Allocation? Best, double LowerBound, int Iterations)
{
    public bool IsProvenInfeasible => Best is null && double.IsPositiveInfinity(LowerBound);
}
