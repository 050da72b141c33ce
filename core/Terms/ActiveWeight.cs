using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>|w − b| ≤ max_active_weight for each asset, held or not, unless a cap on its weight is lower still.</summary>
internal sealed class ActiveWeight : Term
{
    public static readonly TermSetting Max = TermSetting.Number("max_active_weight", NumberRange.Share with { ExcludesLeast = true }, usual: 0.05);

    public override IReadOnlyList<TermSetting> Settings => [Max];

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (Max.NumberIn(settings) is { } band)
        {
            draft.Assets.KeepWithin(draft.Section.Benchmark, band);
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        var (benchmark, highest) = (problem.Section.Benchmark, problem.AssetLimits.Highest);
        yield return Limit.Cap(Max, portfolio => Math.Max(problem.Greatest(portfolio, Active), 0)) with { Reason = limits => Arithmetic(problem, limits) };

        double Active(int asset, double weight) =>
            weight < benchmark[asset] && weight >= highest[asset] - Rows.Tolerance ? 0 : Math.Abs(weight - benchmark[asset]);
    }

    private static string? Arithmetic(RebalanceProblem problem, IReadOnlyList<Limit> conflict)
    {
        var (plain, band, benchmark) = (problem.Plain, Max.NumberIn(problem.Settings)!.Value, problem.Section.Benchmark);
        var holdable = plain.Section.Profile.ByWeight.Where(plain.Pieces.MayHold).ToList();
        var (names, percent) = (Math.Min(plain.MaxNames, holdable.Count), Text.Brief(100 * band));
        var required = holdable.Count(asset => plain.Pieces.MustHold(asset) && benchmark[asset] > band);
        var (most, wanted) = (holdable.Take(names).Sum(asset => benchmark[asset] + band), plain.Rows.Lower[SumRows.Budget]);
        return required > plain.MaxNames ? $"{required} assets have a benchmark weight above {percent}% and must be held"
            : most < wanted && plain.Forced.Count == 0 && conflict.All(limit => limit.Column is null)
            ? $"{Text.Count(names, "name")}, each at most {percent}% above its benchmark weight, cannot sum to {Text.Of(wanted)} (they reach {Text.Brief(most)})"
            : null;
    }
}
