using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>Time and memory as the universe grows, on generated markets of 12 factors.</summary>
internal static class ScaleSuite
{
    private const int Periods = 26;
    private const int Seeds = 3;

    public static void Run()
    {
        Measure.Header("Settings", "Assets", "ms a rebalance", "Against 500", "Optimal", "Work arrays, MB", "Bytes an asset and factor");
        foreach (var (name, settings) in new[] { ("default", new StrategySettings()), ("lambda 0.05", new StrategySettings { Lambda = 0.05 }) })
        {
            var smallest = 0.0;
            foreach (var assets in new[] { 500, 2_500, 10_000 })
            {
                var markets = Enumerable.Range(1, Seeds).Select(seed => MarketGenerator.Generate(new MarketRecipe(assets, Periods, seed))).ToList();
                var optimal = Backtests(markets, settings, new Rebalancer()).Count(period => period.Status == RebalanceStatus.Optimal);
                var before = GC.GetTotalMemory(forceFullCollection: true);
                var rebalancer = new Rebalancer();
                Measure.WarmUp(() => Backtests(markets, settings, rebalancer), seconds: 2);
                var kept = GC.GetTotalMemory(forceFullCollection: true) - before;
                var seconds = Measure.MedianSeconds(() => Backtests(markets, settings, rebalancer)) / (Periods * Seeds);
                smallest = smallest == 0 ? seconds : smallest;
                Measure.Row(name, $"{assets:N0}", $"{1e3 * seconds:F2}", $"{seconds / smallest:F1}×", $"{optimal} of {Periods * Seeds}", $"{kept / 1e6:F1}", $"{MarketBytes(assets) / (assets * 12.0 * (Periods + 1)):F0}");
            }
        }
    }

    private static List<PeriodResult> Backtests(List<Market> markets, StrategySettings settings, Rebalancer rebalancer) =>
        [.. markets.SelectMany(market => new Backtest(market, settings, seed: 1, Holdings.Cash).Run(rebalancer))];

    private static long MarketBytes(int assets)
    {
        var before = GC.GetTotalMemory(forceFullCollection: true);
        var market = MarketGenerator.Generate(new MarketRecipe(assets, Periods));
        var bytes = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(market);
        return bytes;
    }
}
