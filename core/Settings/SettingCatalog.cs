namespace Portfolio.Core.Settings;

/// <summary>Every setting. A new one goes last, and needs a value in <see cref="Baseline"/>.</summary>
internal static class SettingCatalog
{
    private static readonly NumberRange Share = new(0, 1, MayBeOff: true);
    private static readonly NumberRange NameCount = new(0, 1_000_000, IsWhole: true, MayBeOff: true);
    private static readonly NumberRange RiskAversion = new(1e-9, 1e9);

    public static IReadOnlyList<Setting> All { get; } =
    [
        Choice("method", s => s.Method, (s, v) => s with { Method = v }),
        Number("iterations", new(1, 1e8, IsWhole: true), s => s.Budget, (s, v) => s with { Iterations = (int?)v }),
        Choice("qp_solver", s => s.QpSolver, (s, v) => s with { QpSolver = v }),
        Number("lambda", RiskAversion, s => s.Lambda, (s, v) => s with { Lambda = v!.Value }),
        Number("turnover_penalty", new(0, 1000, MayBeOff: true), s => s.TurnoverPenalty, (s, v) => s with { TurnoverPenalty = v ?? 0 }),
        Number("trading_cost", new(0, 0.5, MayBeOff: true), s => s.TradingCost, (s, v) => s with { TradingCost = v ?? 0 }),
        Of(Limit.MinNames, NameCount),
        Of(Limit.MaxNames, NameCount with { Least = 1 }),
        Of(Limit.MinWeight, Share),
        Of(Limit.MaxActiveWeight, Share with { ExcludesLeast = true }),
        Of(Limit.MaxSectorActive, Share),
        Of(Limit.MaxSizeActive, Share),
        Of(Limit.MaxBetaActive, Share with { Most = 10 }),
        Of(Limit.MinActiveShare, Share),
        Of(Limit.MinTrackingError, Share),
        Of(Limit.MaxTrackingError, Share with { ExcludesLeast = true }),
        Of(Limit.MaxTurnover, Share with { Most = 2 }),
        Choice("on_infeasible", s => s.OnInfeasible, (s, v) => s with { OnInfeasible = v }),
        Number("alpha_noise", new(0, 1000, MayBeOff: true), s => s.AlphaNoise, (s, v) => s with { AlphaNoise = v ?? 0 }),
        Number("drop_assets", Share with { ExcludesMost = true }, s => s.DropAssets, (s, v) => s with { DropAssets = v ?? 0 }),
        Number("alpha_half_life", new(0, 10_000, MayBeOff: true), s => s.AlphaHalfLife, (s, v) => s with { AlphaHalfLife = v > 0 ? v : null }),
        Choice("entering", s => s.Entering, (s, v) => s with { Entering = v }),
        Choice("start", s => s.Start, (s, v) => s with { Start = v }),
        Number("start_lambda", RiskAversion with { MayBeOff = true }, s => s.StartLambda, (s, v) => s with { StartLambda = v }),
        Number("time_limit", new(0, 3600, ExcludesLeast: true, MayBeOff: true), s => s.TimeLimit, (s, v) => s with { TimeLimit = v }),
        Number("periods_per_year", new(0, 10_000, ExcludesLeast: true, MayBeOff: true), s => s.PeriodsPerYear, (s, v) => s with { PeriodsPerYear = v }),
        Number("risk_free_rate", new(-1, 1, ExcludesLeast: true, MayBeOff: true), s => s.RiskFreeRate, (s, v) => s with { RiskFreeRate = v ?? 0 }),
    ];

    private static readonly Dictionary<string, Setting> ByName = All.ToDictionary(setting => setting.Name);

    /// <summary>The setting of this name, in any case and with hyphens or spaces for underscores; null when there is none.</summary>
    public static Setting? TryFind(string name) =>
        ByName.GetValueOrDefault(name) ?? All.FirstOrDefault(setting => Text.Normalise(setting.Name) == Text.Normalise(name));

    public static Setting Find(string name) => TryFind(name) ?? throw new InputException(Text.Normalise(name) is "seed" or "seeds"
        ? $"{Text.Quote(name)} is not a setting. Give seeds as 'seeds:' at the top of a study, with --seeds to run, or with --seed to rebalance."
        : $"there is no setting {Text.Quote(name)}. {Text.Suggest(name, [.. ByName.Keys])}");

    public static StrategySettings Apply(this StrategySettings settings, IEnumerable<KeyValuePair<string, string>> values) =>
        values.Aggregate(settings, (result, value) => Find(value.Key).Write(result, value.Value));

    private static Setting Of(Limit limit, NumberRange range) => Number(limit.Name, range, limit.ValueIn, limit.With);

    private static Setting Number(string name, NumberRange range, Func<StrategySettings, double?> get, Func<StrategySettings, double?, StrategySettings> with) =>
        new(name, settings => Text.Of(get(settings)), (settings, text) => with(settings, range.Parse(name, text))) { Number = get, IsWhole = range.IsWhole };

    private static Setting Choice<T>(string name, Func<StrategySettings, T> get, Func<StrategySettings, T, StrategySettings> with)
        where T : struct, Enum => new(name, settings => Choices.NameOf(get(settings)), (settings, text) => with(settings, Choices.Parse<T>(name, text)));
}
