using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>A cost of k·|w − p|^1.5 for each asset, where k = impact × daily volatility × √(fund_size / volume).</summary>
internal sealed class Impact : Term
{
    public static readonly TermSetting Size = TermSetting.Amount("impact", new(0, 1000));

    private const double TradingDays = 252;

    public override IReadOnlyList<TermSetting> Settings => [Size];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => Size.NumberIn(settings) > 0 ? [Liquidity.NeedOf(Size, settings)] : [];

    public override Contradiction? Check(StrategySettings settings) => Size.NumberIn(settings) == 0 ? null
        : Liquidity.IfNoFundSize(Size, settings)
        ?? Contradiction.IfPublished(settings, Size)
        ?? (settings.QpSolver == QpSolverKind.Osqp ? new($"qp_solver osqp cannot take {Size.Name}. Use qp_solver active-set.", "qp_solver", Size.Name) : null);

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        if (Size.NumberIn(settings) is > 0 and var size)
        {
            var (fundSize, volumes) = Liquidity.Of(columns);
            // The market charges by the data's volatility, whatever risk_noise has made of it.
            var risk = columns.Section.Risk;
            var factors = columns.ByAsset(asset => size * Math.Sqrt(risk.VarianceOf(asset) / TradingDays * fundSize / volumes[asset]));
            draft.Costs = draft.Costs with { Impact = factors };
        }
    }
}
