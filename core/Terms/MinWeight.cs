using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Each weight is 0, or at least min_weight in size.</summary>
internal sealed class MinWeight : Term
{
    public static readonly TermSetting Min = TermSetting.NumberOrColumn("min_weight", NumberRange.Share, usual: 0.001);

    public override IReadOnlyList<TermSetting> Settings => [Min];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => ColumnNeed.IfNamed(Min, settings, NumberRange.Share);

    public override Contradiction? Check(StrategySettings settings)
    {
        var gross = Invested.RangeIn(settings).Upper + (2 * Shorts.MostIn(settings));
        if (gross == 0 && NameCount.Min.NumberIn(settings) > 0)
        {
            return Contradiction.Between(settings, Invested.Max, Shorts.Max, "with neither, nothing can be held");
        }

        return gross >= 0 && NameCount.Min.NumberIn(settings) * Min.NumberIn(settings) > gross + 1e-9
            ? Contradiction.Between(settings, NameCount.Min, Min, $"that many names at that weight sum to more than {Text.Brief(gross)}")
            : null;
    }

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        var (number, column) = Min.In(settings);
        var sizes = draft.Assets.LeastSize.AsSpan(0, draft.Section.Count);
        sizes.Fill(number ?? 0);
        var cells = column is null ? [] : columns.EachAsset(Min, whereEmpty: 0).AsSpan(0, sizes.Length);
        for (var asset = 0; asset < cells.Length; asset++)
        {
            sizes[asset] = Math.Max(cells[asset] - (number ?? 0), 0);
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        var least = problem.AssetLimits.LeastSize;
        yield return Min.WordIn(problem.Settings) is null
            ? Limit.Floor(Min, portfolio => -problem.Greatest(portfolio, (_, weight) => weight == 0 ? double.NegativeInfinity : -Math.Abs(weight)))
            : Limit.ByColumn(Min, problem, (asset, weight) => weight == 0 ? double.NegativeInfinity : least[asset] - Math.Abs(weight));
    }
}
