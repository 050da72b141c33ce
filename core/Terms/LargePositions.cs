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
        if (!CanBind(draft, most, threshold))
        {
            return;
        }

        draft.Barrier = threshold;
        draft.PieceRules.Add(new(MaxTotal.Name, Interval.AtMost(most), portfolio => TotalOf(portfolio, threshold))
        {
            Slope = (_, piece) => IsLarge(piece.FurthestFrom(0), threshold) ? Math.Sign(piece.Lower) : 0,
        });
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) => MaxTotal.IsOn(problem.Settings)
        ? [Limit.Cap(MaxTotal, portfolio => TotalOf(portfolio, Threshold.NumberIn(problem.Settings)!.Value))]
        : [];

    // A limit that cannot bind would only add pieces. Limits on trading may force a weight, but none beyond the previous one.
    private static bool CanBind(ProblemDraft draft, double most, double threshold)
    {
        var gross = draft.Invested.Upper + (2 * draft.MostShort);
        return most < gross && Enumerable.Range(0, draft.Section.Count).Any(MayBeLarge);

        bool MayBeLarge(int asset)
        {
            var weights = draft.Assets.Position(asset).Within(draft.PossibleWeights).Including(draft.Previous[asset]);
            return draft.Exempt?.ContainsKey(asset) == true || weights.FurthestFrom(0) > threshold;
        }
    }

    private static bool IsLarge(double size, double threshold) => size > threshold + Rows.Tolerance;

    private static double TotalOf(Allocation portfolio, double threshold) =>
        portfolio.Weights.Select(Math.Abs).Where(size => IsLarge(size, threshold)).Sum();
}
