using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>min_invested ≤ Σw ≤ max_invested. The rest is cash. A floor that is off is 0.</summary>
internal sealed class Invested : Term
{
    private const double Most = 10;

    public static readonly TermSetting Min = TermSetting.Number("min_invested", new(-Most, Most, MayBeOff: true), usual: 1);
    public static readonly TermSetting Max = TermSetting.Number("max_invested", new(-Most, Most, MayBeOff: true), usual: 1);

    public override IReadOnlyList<TermSetting> Settings => [Min, Max];

    public static Interval RangeIn(StrategySettings settings) => new(Min.NumberIn(settings) ?? 0, Max.NumberIn(settings) ?? double.PositiveInfinity);

    /// <summary>1 − Σw. Where Σw is fixed its rounding is left out, so that a fully invested fund has exactly none.</summary>
    public static double Cash(StrategySettings settings, double invested) =>
        1 - (RangeIn(settings) is { IsPoint: true } range ? range.Lower : invested);

    public override Contradiction? Check(StrategySettings settings) => Contradiction.IfCrossed(settings, Min, Max)
        ?? (RangeIn(settings).IsEmpty ? Contradiction.Between(settings, Min, Max, "a floor that is off is 0") : null);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) => draft.Invested = RangeIn(settings);

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) => RangeIn(problem.Settings) == Interval.At(1) ? [] :
    [
        Limit.Floor(Min, portfolio => portfolio.Measures.Invested) with { IsSigned = true, IsFixed = true, WhenOff = new(-Most) },
        Limit.Cap(Max, portfolio => portfolio.Measures.Invested) with { IsSigned = true, IsFixed = true },
    ];
}
