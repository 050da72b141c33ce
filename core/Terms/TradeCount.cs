using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>At most max_trades assets of the universe change weight.</summary>
internal sealed class TradeCount : Term
{
    public static readonly TermSetting Max = TermSetting.Number("max_trades", NumberRange.Count);

    public override IReadOnlyList<TermSetting> Settings => [Max];

    public override IReadOnlyList<TermSetting> OffFromCash => [Max];

    public override Contradiction? Check(StrategySettings settings) => Max.IsOn(settings) ? Contradiction.IfPublished(settings, Max) : null;

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (Max.NumberIn(settings) is not { } most)
        {
            return;
        }

        // No more assets can trade than are held before or after. A limit that cannot bind would only add pieces.
        var possible = Math.Min(draft.Section.Count, draft.Previous.Count(weight => weight != 0) + draft.Names.Upper);
        if (most < possible)
        {
            draft.TellsTradesApart = true;
            draft.PieceRules.Add(new(PieceRule.Trades, Interval.AtMost(most), portfolio => portfolio.Measures.Trades)
            {
                WhenAllOut = draft.PreviousNames,
                Constant = draft.TradesOn,
            });
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) =>
        Max.IsOn(problem.Settings) ? [Limit.Cap(Max, portfolio => portfolio.Measures.Trades)] : [];
}
