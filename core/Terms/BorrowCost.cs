using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>A cost of borrow_cost a year on the size of each short position.</summary>
internal sealed class BorrowCost : Term
{
    private static readonly NumberRange Range = new(0, 10);

    public static TermSetting Rate { get; } = TermSetting.Amount("borrow_cost", Range, mayBeColumn: true);

    public override IReadOnlyList<TermSetting> Settings => [Rate];

    /// <summary>Fills in how many periods make a year, if one rebalance needs to know.</summary>
    public static StrategySettings WithCalendar(StrategySettings settings, IReadOnlyList<DateOnly> dates) =>
        IsOn(settings) ? settings with { PeriodsPerYear = Calendar.ForRate(Rate.Name, dates, settings.PeriodsPerYear) } : settings;

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => ColumnNeed.IfNamed(Rate, settings, Range);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (IsOn(settings))
        {
            var (rates, periods) = (columns.EachAsset(Rate, whereEmpty: 0)!, settings.PeriodsPerYear!.Value);
            draft.Costs = draft.Costs with { Borrow = Array.ConvertAll(rates, rate => rate / periods) };
        }
    }

    private static bool IsOn(StrategySettings settings) => Rate.NumberIn(settings) != 0;
}
