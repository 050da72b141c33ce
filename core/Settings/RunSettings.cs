using Portfolio.Core.Optimisation.Published;

namespace Portfolio.Core.Settings;

/// <summary>The settings that belong to no term: the method, the objective's weights, and how a backtest is run.</summary>
internal static class RunSettings
{
    private static readonly NumberRange RiskAversion = new(1e-9, 1e9);

    /// <summary>Only a sweep may give it, and a scenario's id has the data's hash in its place.</summary>
    public static Setting Data { get; } = new WordSetting("data", s => s.Data, (s, text) => s with
    {
        Data = text.Trim() is { Length: > 0 } folder ? folder : throw new InputException("data is empty, and must be a folder."),
    });

    public static Setting TradingCost { get; } =
        new NumberSetting("trading_cost", new(0, 0.5, MayBeOff: true), s => s.TradingCost, (s, v) => s with { TradingCost = v ?? 0 });

    public static IReadOnlyList<Setting> All { get; } =
    [
        Choice<Method>("method", s => s.Method, (s, v) => s with { Method = v }),
        new NumberSetting("iterations", new(1, 1e8, IsWhole: true), s => s.Budget, (s, v) => s with { Iterations = (int?)v }),
        new NumberSetting("gap", new(0, 10_000, MayBeOff: true), s => s.Gap, (s, v) => s with { Gap = v > 0 ? v : null }),
        Choice<QpSolverKind>("qp_solver", s => s.QpSolver, (s, v) => s with { QpSolver = v }),
        new NumberSetting("lambda", RiskAversion, s => s.Lambda, (s, v) => s with { Lambda = v!.Value }),
        new NumberSetting(
            "turnover_penalty", new(0, 1000, MayBeOff: true), s => s.TurnoverPenalty, (s, v) => s with { TurnoverPenalty = v ?? 0 }),
        TradingCost,
        Choice<InfeasiblePolicy>("on_infeasible", s => s.OnInfeasible, (s, v) => s with { OnInfeasible = v }),
        new NumberSetting("alpha_noise", new(0, 1000, MayBeOff: true), s => s.AlphaNoise, (s, v) => s with { AlphaNoise = v ?? 0 }),
        new NumberSetting(
            "drop_assets", NumberRange.Share with { ExcludesMost = true }, s => s.DropAssets, (s, v) => s with { DropAssets = v ?? 0 }),
        new NumberSetting("risk_noise", new(0, 2, MayBeOff: true), s => s.RiskNoise, (s, v) => s with { RiskNoise = v ?? 0 }),
        new NumberSetting(
            "alpha_half_life", new(0, 10_000, MayBeOff: true), s => s.AlphaHalfLife, (s, v) => s with { AlphaHalfLife = v > 0 ? v : null }),
        Choice<EnteringRule>("entering", s => s.Entering, (s, v) => s with { Entering = v }),
        Choice<StartRule>("start", s => s.Start, (s, v) => s with { Start = v }),
        new NumberSetting("start_lambda", RiskAversion with { MayBeOff = true }, s => s.StartLambda, (s, v) => s with { StartLambda = v }),
        new NumberSetting(
            "time_limit", new(0, 3600, ExcludesLeast: true, MayBeOff: true), s => s.TimeLimit, (s, v) => s with { TimeLimit = v }),
        new NumberSetting("periods_per_year", new(0, 10_000, ExcludesLeast: true, MayBeOff: true),
            s => s.PeriodsPerYear, (s, v) => s with { PeriodsPerYear = v }),
    ];

    private static WordSetting Choice<T>(string name, Func<StrategySettings, T> get, Func<StrategySettings, T, StrategySettings> with)
        where T : struct, Enum => new(name, s => Choices.NameOf(get(s)), (s, text) => with(s, Choices.Parse<T>(name, text)));
}
