using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>How much of the spread, impact, fees and borrowing the objective has. A backtest charges all of them.</summary>
internal sealed class CostAversion : Term
{
    public static readonly TermSetting Share = TermSetting.Number("cost_aversion", new(0, 1000, MayBeOff: true), usual: 1);

    public override IReadOnlyList<TermSetting> Settings => [Share];

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        draft.CostAversion = Share.NumberIn(settings) ?? 0;
}
