using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>A trade is 0 or at least min_trade. Closing a position is always allowed.</summary>
internal sealed class MinTrade : Term
{
    public static readonly TermSetting Min = TermSetting.Number("min_trade", NumberRange.Share);

    public override IReadOnlyList<TermSetting> Settings => [Min];

    public override IReadOnlyList<TermSetting> OffFromCash => [Min];

    public override Contradiction? Check(StrategySettings settings) => Min.NumberIn(settings) > 0 ? Contradiction.IfPublished(settings, Min) : null;

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns) =>
        draft.Assets.LeastTrade = Min.NumberIn(settings) ?? 0;

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        return Min.IsOn(problem.Settings) ? [Limit.Floor(Min, portfolio => -problem.Greatest(portfolio, LessTheTrade))] : [];

        double LessTheTrade(int asset, double weight) =>
            Math.Abs(weight - problem.Plain.Previous[asset]) is > Problem.NoTrade and var size && weight != 0 ? -size : double.NegativeInfinity;
    }
}
