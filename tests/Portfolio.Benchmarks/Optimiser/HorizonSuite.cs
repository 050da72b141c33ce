using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>What a horizon does to the net information ratio, on markets with a slow signal, a fast one and impact.</summary>
internal static class HorizonSuite
{
    private const int MarketCount = 20;
    private const double Skill = 0.05;
    private const double FastPersistence = 0.1;

    private static readonly int[] Horizons = [1, 2, 4, 8];

    private static readonly StrategySettings Fund = Markets.Unlimited.Set(
        "lambda=5 max_names=50 min_weight=0.001 max_active_weight=0.05 trading_cost=0 half_spread=spread impact=1 periods_per_year=13");

    public static void Run()
    {
        var markets = Enumerable.Range(1, MarketCount).Select(WithAFastSignal).ToList();
        Measure.Header("Fund", "Horizon", "Net information ratio", "Less one period's", "Markets in which it is higher", "Turnover");
        foreach (var size in (string[])["1e8", "1e9", "1e10"])
        {
            var runs = Array.ConvertAll(Horizons, horizon => markets.ConvertAll(market => Summary(market, size, horizon)));
            foreach (var (horizon, own) in Horizons.Zip(runs))
            {
                double[] gains = [.. own.Zip(runs[0], (planned, myopic) => RatioOf(planned) - RatioOf(myopic))];
                var gain = $"{gains.Average():+0.000;-0.000} ± {2 * Sample.StandardDeviation(gains) / Math.Sqrt(MarketCount):F3}";
                Measure.Row(
                    size, $"{horizon}", $"{own.Average(RatioOf):F3}", horizon == 1 ? "" : gain,
                    horizon == 1 ? "" : $"{gains.Count(each => each > 0)} of {MarketCount}", $"{own.Average(run => run.MeanTurnover):P1}");
            }
        }
    }

    private static double RatioOf(BacktestSummary summary) => summary.Net.InformationRatio!.Value;

    private static BacktestSummary Summary(Market market, string size, int horizon)
    {
        var settings = Fund.Set($"fund_size={size} horizon={horizon} blend.fast=1 persistence.alpha=auto persistence.fast=auto");
        return BacktestSummary.Of([.. new Backtest(market, settings, seed: 1, Holdings.Cash).Run(new Rebalancer())], settings);
    }

    // The generator's own alpha is the slow signal. The fast one is as large, and is added to the returns, so both are true.
    private static Market WithAFastSignal(int seed)
    {
        var market = MarketGenerator.Generate(new MarketRecipe(Assets: 100, Periods: 130, seed, Skill)).For(Fund.Set("fund_size=1"));
        var random = new SeededRandom(-seed, RandomPurpose.GeneratedValue);
        var scores = Array.ConvertAll(market.AssetIds, _ => random.NextNormal());
        foreach (var (date, section) in market.Sections.Index())
        {
            var fast = new double[section.Width];
            foreach (var (position, asset) in section.Assets.Index())
            {
                scores[asset] = (FastPersistence * scores[asset]) + (Math.Sqrt(1 - (FastPersistence * FastPersistence)) * random.NextNormal());
                fast[position] = Skill * scores[asset] * Math.Sqrt(section.Risk.Split.Diagonal[position] / MarketGenerator.PeriodsPerYear);
                if (date < market.PeriodCount)
                {
                    market.Returns[date][position] += fast[position];
                }
            }

            market.Sections[date] = section.With(new Dictionary<string, Column> { ["fast"] = new(fast) });
        }

        return market;
    }
}
