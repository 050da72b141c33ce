using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Terms;

/// <summary>A range for Σ X·w, or for Σ X·(w − b). Where X is text, for each of its groups.</summary>
/// <param name="Column">X.</param>
/// <param name="IsActive">Whether it is measured from the benchmark's.</param>
internal readonly record struct SumBound(string Column, bool IsActive)
{
    public void AddTo(ProblemDraft draft, DatedColumns columns, Interval range)
    {
        var (numbers, groups) = columns.Summand(Column);
        if (groups is null)
        {
            draft.Sums.Keep(Column, numbers!, range.Plus(IsActive ? Kernels.Dot(numbers, draft.Section.Benchmark) : 0));
            return;
        }

        var totals = IsActive ? draft.Section.Profile.TotalsOf(groups) : new double[groups.Names.Length];
        var widened = IsActive ? AtLeastRounding(range, totals) : range;
        draft.Sums.Keep(Column, groups, Array.ConvertAll(totals, widened.Plus));
    }

    /// <summary>The sum, or each group's.</summary>
    public double[] Of(RebalanceProblem problem, Allocation portfolio)
    {
        var (isActive, benchmark) = (IsActive, problem.Section.Benchmark);
        var weights = problem.Columns.ByAsset(asset => portfolio.WeightOf(asset) - (isActive ? benchmark[asset] : 0));
        var (numbers, groups) = problem.Columns.Summand(Column);
        return groups?.Totals(weights) ?? [Kernels.Dot(numbers, weights)];
    }

    /// <summary>The size of X.</summary>
    public double UnitIn(RebalanceProblem problem) =>
        problem.Columns.Summand(Column).Numbers is { } numbers && Kernels.MaxMagnitude(numbers) is > 0 and var largest ? largest : 1;

    // A file's benchmark sums to 1 only to its rounding, which neutral groups must share or they would contradict the budget.
    private static Interval AtLeastRounding(Interval range, double[] totals)
    {
        var share = Math.Abs(1 - totals.Sum()) / totals.Length;
        return share >= Rows.Tolerance ? range : new(
            Math.Abs(range.Lower) < share ? -share : range.Lower,
            Math.Abs(range.Upper) < share ? share : range.Upper);
    }
}
