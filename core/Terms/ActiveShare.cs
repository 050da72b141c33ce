using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>1 − Σ min(w, b) ≥ min_active_share.</summary>
internal sealed class ActiveShare : Term
{
    public static readonly TermSetting Min = TermSetting.Number("min_active_share", NumberRange.Share, usual: 0.6);

    public override IReadOnlyList<TermSetting> Settings => [Min];

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        draft.MostOverlap = Min.NumberIn(settings) is > 0 and var share ? 1 - share : double.PositiveInfinity;

    // At 0 it is off, though leverage can take the share below that.
    public override IEnumerable<Limit> Limits(RebalanceProblem problem) => [Limit.Floor(Min, portfolio => Math.Max(portfolio.Measures.ActiveShare, 0))];
}
