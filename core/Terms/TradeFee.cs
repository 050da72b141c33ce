using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>A cost of trade_fee / fund_size for each asset whose weight changes, from cash too.</summary>
internal sealed class TradeFee : Term
{
    private static readonly NumberRange Range = new(0, 1e15);

    public static TermSetting Money { get; } = TermSetting.Amount("trade_fee", Range, mayBeColumn: true);

    public override IReadOnlyList<TermSetting> Settings => [Money];

    public static bool IsOn(StrategySettings settings) => Money.NumberIn(settings) != 0;

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => ColumnNeed.IfNamed(Money, settings, Range);

    public override Contradiction? Check(StrategySettings settings)
    {
        if (!IsOn(settings))
        {
            return null;
        }

        return Liquidity.FundSize.IsOn(settings)
            ? Contradiction.IfPublished(settings, Money)
            : new($"{Money.Name} needs {Liquidity.FundSize.Name}, in the same money.", Money.Name);
    }

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (IsOn(settings))
        {
            var (fees, fundSize) = (columns.EachAsset(Money, whereEmpty: 0)!, Liquidity.FundSize.NumberIn(settings)!.Value);
            draft.Costs = draft.Costs with { Fee = Array.ConvertAll(fees, fee => fee / fundSize) };
            draft.TellsTradesApart = true;
        }
    }
}
