using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation;
using Portfolio.Core.Rebalancing;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>Full matrices with no factor structure, where the bound is weakest, at a small budget and at the default.</summary>
internal static class LedoitWolfSuite
{
    private const int Periods = 26;

    public static void Run()
    {
        var recipe = new Recipe
        {
            Prices = SharedData.PathOf("data/sp500-prices/prices.csv"),
            Assets = SharedData.PathOf("data/sp500-prices/assets.csv"),
            Membership = SharedData.PathOf("data/sp500-prices/membership.csv"),
            Start = new DateOnly(2007, 1, 3),
            End = new DateOnly(2007, 1, 3).AddDays(28 * Periods),
            Every = new(Days: 28, Months: 0),
            Risk = RiskEstimator.LedoitWolf,
        };
        var (market, rebalancer) = (Preparer.Prepare(recipe, ReadingOptions.Default, new Findings()), new Rebalancer());
        Array.ForEach(market.Sections, section => _ = section.Risk.Split);
        Measure.Header("Regime", "iterations", "ms a rebalance", "Optimal", "Mean gap, bp");
        foreach (var regime in SharedData.Cases(SharedData.Sp500).DistinctBy(each => each.Regime))
        {
            foreach (var settings in new[] { regime.Problem.Settings with { Iterations = 300 }, regime.Problem.Settings })
            {
                List<PeriodResult> periods = [];
                var seconds = Measure.Seconds(() => periods.AddRange(new Backtest(market, settings, seed: 1, Holdings.Cash).Run(rebalancer)));
                Measure.Row(
                    regime.Regime, $"{settings.Budget:N0}", $"{1e3 * seconds / periods.Count:N1}",
                    $"{periods.Count(period => period.Status == RebalanceStatus.Optimal)} of {periods.Count}",
                    $"{settings.ToBasisPoints(periods.Average(period => period.Objective - period.LowerBound)!.Value):F3}");
            }
        }
    }
}
