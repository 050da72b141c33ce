using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Peers;

/// <summary>Seeded samples of settings, with no care for whether their limits can be met together.</summary>
internal sealed class RandomStrategies(int seed)
{
    private readonly Random _random = new(seed);

    /// <summary>The paper's settings, each moved or off, for a universe of some hundreds.</summary>
    public StrategySettings Broad() => Valid(() => SettingText.Given(string.Join(' ',
        OneOf("lambda", "0.01 0.05 0.2 1 5 20"),
        OneOf("turnover_penalty", "0 0.001 0.005 0.05 0.5"),
        OneOf("min_names", "off 20 30 50 80"),
        OneOf("max_names", "15 30 40 50 70 100 150"),
        OneOf("min_weight", "0.0005 0.001 0.005 0.01"),
        OneOf("max_active_weight", "0.02 0.03 0.05 0.1 off"),
        OneOf("max_sector_active", "0.02 0.05 0.1 off"),
        OneOf("max_size_active", "0.05 0.1 off"),
        OneOf("max_beta_active", "0.02 0.1 off"),
        OneOf("min_active_share", "off 0.4 0.6 0.8"),
        OneOf("min_tracking_error", "off off 0.02 0.03 0.05 0.08"),
        OneOf("max_tracking_error", "0.02 0.03 0.05 0.1 off"),
        OneOf("max_turnover", "off off 0.03 0.1 0.3 0.6"))));

    /// <summary>Tight limits for a generated universe of about 25. Half have some of a mandate's terms.</summary>
    public StrategySettings Small() => Valid(() => SettingText.Given(string.Join(' ',
        "periods_per_year=13",
        OneOf("lambda", "0.02 0.02 0.2 2"),
        OneOf("turnover_penalty", "0 0.001 0.005 0.1"),
        OneOf("min_names", "1 1 4 6 8 12"),
        OneOf("max_names", "6 8 10 14"),
        OneOf("min_weight", "0.001 0.03 0.06"),
        OneOf("max_active_weight", "0.1 0.15 0.25 off"),
        OneOf("max_sector_active", "0.05 0.1 0.2 off"),
        OneOf("max_size_active", "0.05 0.1 0.3"),
        OneOf("max_beta_active", "0.02 0.1 off"),
        OneOf("min_active_share", "off off 0.55"),
        OneOf("min_tracking_error", "off off 0.06 0.09 0.13"),
        OneOf("max_tracking_error", "0.03 0.05 0.1 0.2 off"),
        OneOf("max_turnover", "off off 0.4 0.8"),
        _random.Next(2) == 0 ? "" : Mandate())));

    private static StrategySettings Valid(Func<StrategySettings> draw)
    {
        while (true)
        {
            if (draw() is var settings && TermCatalog.Check(settings) is null)
            {
                return settings;
            }
        }
    }

    private string Mandate() => string.Join(' ',
        "fund_size=1e8",
        OneOf("max_short", "0 0 0.3"),
        OneOf("min_invested", "1 1 0.9"),
        OneOf("max_weight", "off off 0.2"),
        OneOf("min_trade", "off off 0.02"),
        OneOf("max_trades", "off off 8"),
        OneOf("max_participation", "off off 0.5"),
        OneOf("half_spread", "0 0.002"),
        OneOf("borrow_cost", "0 0.02"),
        OneOf("impact", "0 0 1"),
        OneOf("min_active.alpha", "off off 0"));

    private string OneOf(string name, string values) => $"{name}={_random.GetItems(values.Split(' '), 1)[0]}";
}
