using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Σ max(−w, 0) ≤ max_short, and −w ≤ max_short_weight for each asset. With max_short at 0 the fund is long only.</summary>
internal sealed class Shorts : Term
{
    public static readonly TermSetting Max = TermSetting.Number("max_short", NumberRange.Weight, usual: 0);
    public static readonly TermSetting MaxEach = TermSetting.NumberOrColumn("max_short_weight", NumberRange.Weight);

    public override IReadOnlyList<TermSetting> Settings => [Max, MaxEach];

    public static double MostIn(StrategySettings settings) => Max.NumberIn(settings) ?? double.PositiveInfinity;

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => ColumnNeed.IfNamed(MaxEach, settings, NumberRange.Weight);

    public override Contradiction? Check(StrategySettings settings) =>
        Invested.RangeIn(settings).Upper < -MostIn(settings) ? Contradiction.Between(settings, Invested.Max, Max, "only shorts can sum to less than 0")
        : MostIn(settings) > 0 ? Contradiction.IfPublished(settings, Max)
        : null;

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        draft.MostShort = MostIn(settings);
        if (draft.MostShort == 0)
        {
            draft.Assets.KeepAllAtLeast(0);
            return;
        }

        draft.PieceRules.Add(new(Max.Name, Interval.AtMost(draft.MostShort), portfolio => portfolio.Measures.Short)
        {
            Slope = (_, piece) => piece.Lower < 0 ? -1 : 0,
        });
        if (columns.EachAsset(MaxEach, whereEmpty: double.PositiveInfinity) is { } sizes)
        {
            var widening = MaxEach.WideningIn(settings);
            for (var asset = 0; asset < draft.Section.Count; asset++)
            {
                draft.Assets.KeepAtLeast(asset, -sizes[asset] - widening);
            }
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        // Being long only is not a limit to relax, unless the fund has shorts that it may be unable to close.
        if (MostIn(problem.Settings) > 0 || problem.Plain.Previous.Any(weight => weight < 0))
        {
            yield return Limit.Cap(Max, portfolio => portfolio.Measures.Short);
        }

        if (MostIn(problem.Settings) > 0 && problem.Columns.EachAsset(MaxEach, whereEmpty: double.PositiveInfinity) is { } sizes)
        {
            yield return MaxEach.WordIn(problem.Settings) is null
                ? Limit.Cap(MaxEach, portfolio => Math.Max(problem.Greatest(portfolio, (_, weight) => -weight), 0))
                : Limit.ByColumn(MaxEach, problem, (asset, weight) => -weight - sizes[asset]);
        }
    }
}
