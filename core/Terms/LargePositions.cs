using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Σ |w| over the positions above large_weight ≤ max_large_total. One exactly at it is not large.</summary>
internal sealed class LargePositions : Term
{
    public static readonly TermSetting Threshold = TermSetting.Number("large_weight", new(0, 10, ExcludesLeast: true), usual: 0.05);
    public static readonly TermSetting MaxTotal = TermSetting.Number("max_large_total", NumberRange.Weight);

    public override IReadOnlyList<TermSetting> Settings => [Threshold, MaxTotal];

    public override Contradiction? Check(StrategySettings settings) =>
        MaxTotal.IsOn(settings) ? Contradiction.IfPublished(settings, MaxTotal) : null;

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (MaxTotal.NumberIn(settings) is not { } most)
        {
            return;
        }

        var threshold = Threshold.NumberIn(settings)!.Value;
        draft.Barrier = threshold;
        draft.PieceRules.Add(new(MaxTotal.Name, Interval.AtMost(most), portfolio => TotalOf(portfolio, threshold))
        {
            Slope = (_, piece) => IsLarge(piece.FurthestFrom(0), threshold) ? Math.Sign(piece.Lower) : 0,
        });
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) => MaxTotal.IsOn(problem.Settings)
        ? [Limit.Cap(MaxTotal, portfolio => TotalOf(portfolio, Threshold.NumberIn(problem.Settings)!.Value))]
        : [];

    private static bool IsLarge(double size, double threshold) => size > threshold + Rows.Tolerance;

    private static double TotalOf(Allocation portfolio, double threshold) =>
        portfolio.Weights.Select(Math.Abs).Where(size => IsLarge(size, threshold)).Sum();
}
