using Portfolio.Core.Optimisation.Published;

namespace Portfolio.Core.Settings;

/// <summary>The settings that belong to no term: the method, the objective's weights, and how a backtest is run.</summary>
internal static class RunSettings
{
    private static readonly NumberRange RiskAversion = new(1e-9, 1e9);

    public static IReadOnlyList<Setting> All { get; } =
    [
        new Choice<Method>("method", s => s.Method, (s, v) => s with { Method = v }),
        new Number("iterations", new(1, 1e8, IsWhole: true), s => s.Budget, (s, v) => s with { Iterations = (int?)v }) { IsWhole = true },
        new Number("gap", new(0, 10_000, MayBeOff: true), s => s.Gap, (s, v) => s with { Gap = v > 0 ? v : null }),
        new Choice<QpSolverKind>("qp_solver", s => s.QpSolver, (s, v) => s with { QpSolver = v }),
        new Number("lambda", RiskAversion, s => s.Lambda, (s, v) => s with { Lambda = v!.Value }),
        new Number("turnover_penalty", new(0, 1000, MayBeOff: true), s => s.TurnoverPenalty, (s, v) => s with { TurnoverPenalty = v ?? 0 }),
        new Number("trading_cost", new(0, 0.5, MayBeOff: true), s => s.TradingCost, (s, v) => s with { TradingCost = v ?? 0 }),
        new Choice<InfeasiblePolicy>("on_infeasible", s => s.OnInfeasible, (s, v) => s with { OnInfeasible = v }),
        new Number("alpha_noise", new(0, 1000, MayBeOff: true), s => s.AlphaNoise, (s, v) => s with { AlphaNoise = v ?? 0 }),
        new Number("drop_assets", NumberRange.Share with { ExcludesMost = true }, s => s.DropAssets, (s, v) => s with { DropAssets = v ?? 0 }),
        new Number("alpha_half_life", new(0, 10_000, MayBeOff: true), s => s.AlphaHalfLife, (s, v) => s with { AlphaHalfLife = v > 0 ? v : null }),
        new Choice<EnteringRule>("entering", s => s.Entering, (s, v) => s with { Entering = v }),
        new Choice<StartRule>("start", s => s.Start, (s, v) => s with { Start = v }),
        new Number("start_lambda", RiskAversion with { MayBeOff = true }, s => s.StartLambda, (s, v) => s with { StartLambda = v }),
        new Number("time_limit", new(0, 3600, ExcludesLeast: true, MayBeOff: true), s => s.TimeLimit, (s, v) => s with { TimeLimit = v }),
        new Number("periods_per_year", new(0, 10_000, ExcludesLeast: true, MayBeOff: true), s => s.PeriodsPerYear, (s, v) => s with { PeriodsPerYear = v }),
        new Number("risk_free_rate", new(-1, 1, ExcludesLeast: true, MayBeOff: true), s => s.RiskFreeRate, (s, v) => s with { RiskFreeRate = v ?? 0 }),
    ];

    private sealed class Number(
        string name, NumberRange range, Func<StrategySettings, double?> get, Func<StrategySettings, double?, StrategySettings> with) : Setting(name)
    {
        public override string Read(StrategySettings settings) => Text.Of(get(settings));

        public override StrategySettings Write(StrategySettings settings, string text) => with(settings, range.Parse(Name, text));

        public override bool IsNumberIn(StrategySettings settings) => true;

        public override double? NumberIn(StrategySettings settings) => get(settings);
    }

    private sealed class Choice<T>(string name, Func<StrategySettings, T> get, Func<StrategySettings, T, StrategySettings> with) : Setting(name)
        where T : struct, Enum
    {
        public override string Read(StrategySettings settings) => Choices.NameOf(get(settings));

        public override StrategySettings Write(StrategySettings settings, string text) => with(settings, Choices.Parse<T>(Name, text));

        public override bool IsNumberIn(StrategySettings settings) => false;

        public override double? NumberIn(StrategySettings settings) => null;
    }
}
