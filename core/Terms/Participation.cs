using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>|w − p| ≤ max_participation × volume / fund_size for each asset.</summary>
internal sealed class Participation : Term
{
    public static readonly TermSetting Max = TermSetting.Number("max_participation", new(0, 1000, MayBeOff: true));

    public override IReadOnlyList<TermSetting> Settings => [Max];

    public override IReadOnlyList<TermSetting> OffFromCash => [Max];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => Max.IsOn(settings) ? [Liquidity.NeedOf(Max, settings)] : [];

    public override Contradiction? Check(StrategySettings settings) => Max.IsOn(settings) ? Liquidity.IfNoFundSize(Max, settings) : null;

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (Max.NumberIn(settings) is { } share)
        {
            var (fundSize, volumes) = Liquidity.Of(columns);
            for (var asset = 0; asset < draft.Section.Count; asset++)
            {
                var most = share * volumes[asset] / fundSize;
                draft.Assets.LimitTrade(asset, most, most);
            }
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem)
    {
        if (Max.IsOn(problem.Settings))
        {
            // Forced trades count too, since this limit is what forces them.
            var (fundSize, volumes) = Liquidity.Of(problem.Columns);
            yield return Limit.Cap(Max, portfolio => Enumerable.Range(0, problem.Section.Count).Max(asset =>
                Math.Max(Math.Abs(portfolio.WeightOf(asset) - problem.Plain.Previous[asset]) - 1e-15, 0) * fundSize / volumes[asset]));
        }
    }
}
