using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Studies;

/// <summary>What a setting is when a stored study or a scenario's id does not mention it. Defaults may change; these never do.</summary>
internal static class Baseline
{
    public const string Iterations = "iterations";

    public static readonly DefaultBudgets Budgets = new(Certified: 300, Published: 1000, Timed: 100_000_000);

    /// <summary>The first release's defaults, in the order of its columns. Iterations depend on the method: see <see cref="Budgets"/>.</summary>
    private static readonly OrderedDictionary<string, string?> First = new()
    {
        ["method"] = "certified",
        [Iterations] = null,
        ["qp_solver"] = "active-set",
        ["lambda"] = "5",
        ["turnover_penalty"] = "0.001",
        ["trading_cost"] = "0.005",
        ["min_names"] = "50",
        ["max_names"] = "70",
        ["min_weight"] = "0.001",
        ["max_active_weight"] = "0.05",
        ["max_sector_active"] = "0.1",
        ["max_size_active"] = "0.1",
        ["max_beta_active"] = "0.1",
        ["min_active_share"] = "0.6",
        ["min_tracking_error"] = "0.05",
        ["max_tracking_error"] = "0.1",
        ["max_turnover"] = "off",
        ["on_infeasible"] = "relax",
        ["alpha_noise"] = "0",
        ["drop_assets"] = "0",
        ["alpha_half_life"] = "off",
        ["entering"] = "best",
        ["start"] = "previous",
        ["start_lambda"] = "off",
        ["time_limit"] = "off",
        ["periods_per_year"] = "off",
        ["risk_free_rate"] = "0",
    };

    /// <summary>Each setting added up to format 4, at the value that gives the results from before it, in the columns' order.</summary>
    private static readonly OrderedDictionary<string, string?> Added = new()
    {
        ["alpha"] = "alpha",
        ["benchmark"] = "benchmark_weight",
        ["min_invested"] = "1",
        ["max_invested"] = "1",
        ["max_short"] = "0",
        ["max_weight"] = "off",
        ["max_short_weight"] = "off",
        ["no_buy"] = "off",
        ["no_sell"] = "off",
        ["fund_size"] = "off",
        ["volume"] = "volume",
        ["max_participation"] = "off",
        ["min_trade"] = "off",
        ["max_trades"] = "off",
        ["half_spread"] = "0",
        ["borrow_cost"] = "0",
        ["impact"] = "0",
        ["cost_aversion"] = "1",
        ["gap"] = "off",
        ["first_date"] = "off",
        ["last_date"] = "off",
        ["alpha_lag"] = "0",
        ["rebalance_every"] = "1",
        ["rebalance_offset"] = "0",
        ["alpha_shuffle"] = "false",
    };

    /// <summary>Likewise for those added since. One that is off by default need not be listed until its default changes.</summary>
    private static readonly OrderedDictionary<string, string?> Newest = new()
    {
        ["risk_noise"] = "0",
        ["random_window"] = "off",
        ["large_weight"] = "0.05",
        ["max_large_total"] = "off",
        ["trade_fee"] = "0",
        ["horizon"] = "1",
        ["flow"] = "0",
        ["fund_growth"] = "false",
        ["neutralise"] = "off",
    };

    public static StrategySettings Settings { get; } = new StrategySettings { Iterations = null }.Apply(
        from pair in First.Concat(Added).Concat(Newest) where pair.Value is not null select KeyValuePair.Create(pair.Key, pair.Value!));

    /// <summary>The first release's settings, whose columns come before the results.</summary>
    public static IReadOnlyList<Setting> FirstSettings { get; } = [.. First.Keys.Select(SettingCatalog.Find)];

    /// <summary>Those whose columns come after the first release's.</summary>
    public static IReadOnlyList<Setting> LaterSettings { get; } = [.. Added.Keys.Select(SettingCatalog.Find)];

    /// <summary>The rest, whose columns come after all that format 4's release had.</summary>
    public static IReadOnlyList<Setting> NewestSettings { get; } =
        [.. Newest.Keys.Select(SettingCatalog.Find), .. SettingCatalog.All.Where(setting => !Covers(setting.Name))];

    public static bool Covers(string name) => First.ContainsKey(name) || Added.ContainsKey(name) || Newest.ContainsKey(name);

    /// <summary>The configuration that has these values, and the baseline for the rest.</summary>
    public static StrategySettings With(IEnumerable<KeyValuePair<string, string>> values) => Budgets.AppliedTo(Settings.Apply(values));

    /// <summary>The values that <see cref="With"/> needs to give this configuration back.</summary>
    public static IEnumerable<KeyValuePair<string, string>> ChangesIn(StrategySettings settings)
    {
        var baseline = Settings with { Iterations = Budgets.For(settings) };
        return SettingCatalog.In(settings)
            .Where(setting => setting.Read(settings) != setting.Read(baseline))
            .Select(setting => KeyValuePair.Create(setting.Name, setting.Spell(settings)));
    }
}
