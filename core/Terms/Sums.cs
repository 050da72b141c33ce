using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Floors and caps on Σ X·w and Σ X·(w − b), for a column, a factor, each group of a text column, or one group.</summary>
internal sealed class Sums : Term
{
    public static readonly SettingFamily MinTotal = new("min_total", NumberRange.Signed);
    public static readonly SettingFamily MaxTotal = new("max_total", NumberRange.Signed);
    public static readonly SettingFamily MinActive = new("min_active", NumberRange.Signed);
    public static readonly SettingFamily MaxActive = new("max_active", NumberRange.Signed);

    public override IReadOnlyList<SettingFamily> Families { get; } = [MinTotal, MaxTotal, MinActive, MaxActive];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        In(settings).Select(bound => new ColumnNeed(bound.Setting.Name, bound.Sum.Column, ColumnUse.Sum));

    /// <summary>What a limit forces a bet on. A column of numbers is then a signal in effect.</summary>
    public static IEnumerable<string> TiltsIn(StrategySettings settings) =>
        from bound in new Sums().In(settings)
        let value = bound.Setting.NumberIn(settings)
        where bound.IsFloor ? value > 0 : value < 0
        select bound.Sum.Column;

    public override Contradiction? Check(StrategySettings settings) => (
        from floor in In(settings)
        from cap in In(settings)
        where floor.IsFloor && !cap.IsFloor && floor.Sum.IsActive == cap.Sum.IsActive && ShareARow(floor.Sum.Column, cap.Sum.Column)
        select Contradiction.IfCrossed(settings, floor.Setting, cap.Setting)).FirstOrDefault(found => found is not null);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        foreach (var (setting, sum, isFloor) in settings.Terms.ByName.IsEmpty ? [] : In(settings))
        {
            var value = setting.NumberIn(settings)!.Value;
            sum.AddTo(draft, columns, isFloor ? Interval.AtLeast(value) : Interval.AtMost(value));
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) =>
        from bound in In(problem.Settings)
        select new Limit(bound.Setting, bound.IsFloor, portfolio => bound.Sum.Of(problem, portfolio).Aggregate(bound.IsFloor ? Math.Min : Math.Max))
        {
            IsSigned = true,
            Unit = bound.Sum.UnitIn(problem),
        };

    // A limit on a text column holds for each of its labels. A label that is a number may be a code in a column of numbers.
    private static bool ShareARow(string first, string second) => (first.Split('.', 2), second.Split('.', 2)) is var (one, other)
        && one[0].Equals(other[0], StringComparison.OrdinalIgnoreCase)
        && (one.Length == other.Length ? one.Skip(1).SequenceEqual(other.Skip(1)) : (one.Length > 1 ? one : other)[1] is [var start, ..] && char.IsLetter(start));

    private IEnumerable<(TermSetting Setting, SumBound Sum, bool IsFloor)> In(StrategySettings settings) =>
        from family in Families
        from member in family.In(settings)
        select (member.Setting, new SumBound(member.Column, family == MinActive || family == MaxActive), family == MinTotal || family == MinActive);
}
