using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>The reference funds: their time a period, how that grows with the assets, and SCIP's on one period of each.</summary>
internal static class FundSuite
{
    public static void Run()
    {
        Measure.Header("Fund", "ms a rebalance", "Optimal");
        foreach (var name in Funds.Names)
        {
            var (seconds, optimal) = Time(Funds.MarketOf(name), Funds.SettingsOf(name));
            Measure.Row(name, $"{1e3 * seconds:F2}", optimal);
        }

        Console.WriteLine();
        Measure.Header("Assets under convex-3000", "ms a rebalance", "Against half as many", "Optimal");
        var (settings, last) = (Funds.SettingsOf("convex-3000"), double.NaN);
        for (var assets = 750; assets <= 12_000; assets *= 2)
        {
            var (seconds, optimal) = Time(MarketGenerator.Generate(new MarketRecipe(assets, 13)).For(settings), settings);
            Measure.Row($"{assets:N0}", $"{1e3 * seconds:F2}", double.IsNaN(last) ? "" : $"{seconds / last:F2}×", optimal);
            last = seconds;
        }
    }

    public static void RunAgainstScip() => ScipSuite.ReportSpeed(Funds.Names.Select(name => (name, SecondRebalance(name))));

    // The first from cash has no limits on trading.
    private static RebalanceProblem SecondRebalance(string name)
    {
        var backtest = new Backtest(Funds.MarketOf(name), Funds.SettingsOf(name), seed: 1, Holdings.Cash);
        return backtest.ProblemOf(backtest.After(0, backtest.Run(new Rebalancer()).First()));
    }

    private static (double Seconds, string Optimal) Time(Market market, StrategySettings settings)
    {
        var rebalancer = new Rebalancer();
        Measure.WarmUp(() => Optimal(), seconds: 1.5);
        return (Measure.MedianSeconds(() => Optimal(), repeats: 5) / market.PeriodCount, $"{Optimal()} of {market.PeriodCount}");

        int Optimal() =>
            new Backtest(market, settings, seed: 1, Holdings.Cash).Run(rebalancer).Count(period => period.Status == RebalanceStatus.Optimal);
    }
}
