using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Σ|w − p|, buys plus sells: its penalty in the objective, and its cap.</summary>
internal sealed class Turnover : Term
{
    public static readonly TermSetting Max = TermSetting.Number("max_turnover", NumberRange.Share with { Most = 2 });

    public override IReadOnlyList<TermSetting> Settings => [Max];

    public override IReadOnlyList<TermSetting> OffFromCash => [Max];

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        (draft.TurnoverPenalty, draft.MostTurnover) = (settings.TurnoverPenalty, Max.NumberIn(settings) ?? double.PositiveInfinity);

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) => [Limit.Cap(Max, portfolio => portfolio.Measures.Turnover)];
}
