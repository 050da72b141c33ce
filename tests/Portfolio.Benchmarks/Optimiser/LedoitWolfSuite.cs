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
        var start = new DateOnly(2007, 1, 3);
        var recipe = SharedData.RecipeOfRealPrices(start) with { End = start.AddDays(28 * Periods), Risk = RiskEstimator.LedoitWolf };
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
