using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>w ≤ max_weight for each asset. It wins over max_active_weight, so 0 excludes even a large member of the benchmark.</summary>
internal sealed class MaxWeight : Term
{
    public static readonly TermSetting Max = TermSetting.NumberOrColumn("max_weight", NumberRange.Weight);

    public override IReadOnlyList<TermSetting> Settings => [Max];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => ColumnNeed.IfNamed(Max, settings, NumberRange.Weight);

    public override Contradiction? Check(StrategySettings settings)
    {
        var wanted = Invested.RangeIn(settings).Lower;
        return (wanted > 0 || Shorts.MostIn(settings) == 0 ? Contradiction.IfCrossed(settings, MinWeight.Min, Max) : null)
            ?? (NameCount.Max.NumberIn(settings) * Max.NumberIn(settings) < wanted - 1e-9
                ? Contradiction.Between(settings, NameCount.Max, Max, $"that many names at that weight sum to less than {Text.Of(wanted)}")
                : null);
    }

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        var (caps, widening) = (columns.EachAsset(Max, whereEmpty: double.PositiveInfinity), Max.WideningIn(settings));
        for (var asset = 0; caps is not null && asset < draft.Section.Count; asset++)
        {
            draft.Assets.KeepAtMost(asset, caps[asset] + widening);
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        if (problem.Columns.EachAsset(Max, whereEmpty: double.PositiveInfinity) is { } caps)
        {
            yield return Max.WordIn(problem.Settings) is null
                ? Limit.Cap(Max, portfolio => Math.Max(problem.Greatest(portfolio, (_, weight) => weight), 0))
                : Limit.ByColumn(Max, problem, (asset, weight) => weight - caps[asset]);
        }
    }
}
