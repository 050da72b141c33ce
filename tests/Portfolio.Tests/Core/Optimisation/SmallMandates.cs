using CsCheck;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Random rebalances of a few assets, with each of a mandate's terms on or off.</summary>
internal static class SmallMandates
{
    public static RebalanceProblem Draw(PCG random, int mostAssets = 5)
    {
        while (true)
        {
            var plain = SmallProblems.Draw(random, mostAssets);
            var settings = Settings(random, plain.Settings with { PeriodsPerYear = 12 }, plain.Section.Count);
            var hasShorts = random.Chance(Shorts.MostIn(settings) > 0 ? 0.7 : 0.05);
            var holdings = plain.Holdings with { Weights = [.. plain.Holdings.Weights.Select(weight => hasShorts && random.Chance(0.3) ? -weight / 3 : weight)] };
            if (TermCatalog.Check(settings) is null)
            {
                return new RebalanceProblem(WithColumns(random, plain.Section), settings, holdings, excluded: plain.Excluded);
            }
        }
    }

    private static StrategySettings Settings(PCG random, StrategySettings settings, int count)
    {
        // With every limit as likely as in a plain problem, few would have a portfolio.
        foreach (var limit in "min_names max_active_weight max_sector_active max_size_active max_beta_active min_tracking_error max_tracking_error max_turnover".Split(' '))
        {
            Maybe(0.5, $"{limit}=off");
        }

        Maybe(0.3, $"blend.signal={random.Uniform(-1, 2)}", "alpha=signal", "alpha=off blend.signal=1");
        Maybe(0.2, "benchmark=cash", "benchmark=index");
        Maybe(0.5, $"max_short={random.Uniform(0.05, 1.5)}", "max_short=off max_short_weight=0.4", "max_short=0.6 max_short_weight=cap");
        Maybe(0.35, "min_invested=0.8", "min_invested=off", "min_invested=0 max_invested=0 max_short=1", "max_invested=1.5", "min_invested=-0.3 max_invested=-0.1 max_short=0.8");
        Maybe(0.3, $"max_weight={random.Uniform(0.3, 0.7)}", "max_weight=cap");
        Maybe(0.15, "min_weight=least");
        Maybe(0.3, "no_buy=flag", "no_sell=flag", "no_buy=flag no_sell=other_flag");
        Maybe(0.25, $"fund_size=1e9 max_participation={random.Uniform(0.5, 3)}");
        Maybe(0.3, $"min_trade={random.Uniform(0.02, 0.2)}");
        Maybe(0.3, $"max_trades={random.Between(1, count)}");
        Maybe(0.4, "half_spread=0.004", "half_spread=spread");
        Maybe(0.4, $"fund_size=1e9 impact={random.OneOf(0.1, 1, 30)}");
        Maybe(0.4, "borrow_cost=0.05", "borrow_cost=cap");
        Maybe(0.3, "cost_aversion=0", "cost_aversion=0.5", "cost_aversion=3");
        Maybe(0.3, "max_total.region=0.7", "min_active.region=-0.15 max_active.region=0.2", "min_total.region.north=0.1", "max_active.region.south=0");
        Maybe(0.3, $"max_active.signal={random.Uniform(-0.004, 0.004)}", "min_total.volume=1.2e8", "min_active.beta=0 max_total.beta=1.1");
        var large = $"max_large_total={random.OneOf(0, random.Uniform(0.2, 1))} large_weight=";
        Maybe(0.3, $"{large}{random.Uniform(0.1, 0.45)}", $"{large}0.25 min_weight=0.25", $"{large}0.4 max_weight=0.4");
        Maybe(0.25, "max_names.region=1", "min_names.region=1", "min_names.region.north=2", "min_names.region=1 max_names.region=2");
        Maybe(0.15, "max_names.sector=1", "min_names.sector=1", "max_names.sector.a=0", "min_names.sector=3");
        Maybe(0.3, $"fund_size=1e9 trade_fee={random.OneOf(1e5, 3e6, 1e9)}", "fund_size=1e9 trade_fee=fee");
        Maybe(
            0.25, $"horizon={random.Between(2, 8)} persistence.alpha={random.Uniform(0, 1)} persistence.signal={random.OneOf(0, 0.3, 1)}");
        return settings;

        void Maybe(double chance, params string[] choices) => settings = random.Chance(chance) ? settings.Set(random.OneOf(choices)) : settings;
    }

    private static CrossSection WithColumns(PCG random, CrossSection section)
    {
        var sizes = Numbers(() => random.Uniform(0.1, 1)).Numbers!;
        return section.With(new Dictionary<string, Column>
        {
            ["signal"] = Numbers(() => random.Uniform(-0.02, 0.02)),
            ["index"] = new([.. sizes.Select(size => size / sizes.Sum())]),
            ["cap"] = Numbers(() => random.OneOf(0, double.NaN, double.NaN, random.Uniform(0.1, 0.6))),
            ["least"] = Numbers(() => random.OneOf(double.NaN, random.Uniform(0.01, 0.3))),
            ["flag"] = Numbers(() => random.OneOf(0, 0, 1)),
            ["other_flag"] = Numbers(() => random.OneOf(0, double.NaN, 1)),
            ["volume"] = Numbers(() => random.Uniform(2e7, 3e8)),
            ["spread"] = Numbers(() => random.OneOf(double.NaN, random.Uniform(0, 0.01))),
            ["fee"] = Numbers(() => random.OneOf(double.NaN, random.Uniform(0, 1e7))),
            ["region"] = new(null, Grouping.Of([.. section.Assets.Select(_ => random.OneOf("north", "south", "east"))])),
        });

        Column Numbers(Func<double> draw) => new([.. Enumerable.Range(0, section.Width).Select(asset => asset < section.Count ? draw() : 0)]);
    }
}
