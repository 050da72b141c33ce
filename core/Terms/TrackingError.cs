using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>min_tracking_error ≤ √(d'Ωd) ≤ max_tracking_error, a year.</summary>
internal sealed class TrackingError : Term
{
    public static readonly TermSetting Min = TermSetting.Number("min_tracking_error", NumberRange.Share, usual: 0.05);
    public static readonly TermSetting Max = TermSetting.Number("max_tracking_error", NumberRange.Share with { ExcludesLeast = true }, usual: 0.1);

    public override IReadOnlyList<TermSetting> Settings => [Min, Max];

    public override Contradiction? Check(StrategySettings settings) => Contradiction.IfCrossed(settings, Min, Max);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        draft.TrackingError = new Interval(Min.NumberIn(settings) ?? 0, Max.NumberIn(settings) ?? double.PositiveInfinity);

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) =>
    [
        Limit.Floor(Min, portfolio => portfolio.Measures.TrackingError),
        Limit.Cap(Max, portfolio => portfolio.Measures.TrackingError) with { AsObjective = settings => settings with { Lambda = 1e-6 } },
    ];
}
