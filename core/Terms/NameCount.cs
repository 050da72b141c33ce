using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>min_names ≤ the number of assets held, long or short ≤ max_names.</summary>
internal sealed class NameCount : Term
{
    public static readonly TermSetting Min = TermSetting.Number("min_names", NumberRange.Count, usual: 50);
    public static readonly TermSetting Max = TermSetting.Number("max_names", NumberRange.Count with { Least = 1 }, usual: 70);

    public override IReadOnlyList<TermSetting> Settings => [Min, Max];

    public override Contradiction? Check(StrategySettings settings) => Contradiction.IfCrossed(settings, Min, Max);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        draft.Names = new Interval(Min.NumberIn(settings) ?? 0, Max.NumberIn(settings) ?? double.PositiveInfinity);

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) =>
    [
        Limit.Floor(Min, portfolio => portfolio.Measures.Names) with { Reason = _ => TooFewAssets(problem.Plain) },
        Limit.Cap(Max, portfolio => portfolio.Measures.Names),
    ];

    private static string? TooFewAssets(Problem problem) =>
        Enumerable.Range(0, problem.Section.Count).Count(problem.Pieces.MayHold) is var holdable && holdable < problem.MinNames
            ? $"only {Text.Count(holdable, "asset")} may be held"
            : null;
}
