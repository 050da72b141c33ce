using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>Whole backtests with risk as full matrices, against the same market in factor form.</summary>
internal static class CovarianceSuite
{
    public static void Run()
    {
        var (factors, rebalancer) = (SharedData.Sp500, new Rebalancer());
        var full = factors.AsFullMatrices();
        var shared = Measure.Seconds(() => Array.ForEach(full.Sections, section => _ = section.Risk.Split));
        Console.WriteLine($"Splitting a matrix, once a date for all scenarios: {1e3 * shared / full.Sections.Length:F0} ms.\n");
        Measure.WarmUp(() => Array.ForEach([factors, full], market => Optimal(market, new StrategySettings { Lambda = 0.5 })));
        Measure.Header("Regime", "Factor form, ms", "Full matrix, ms", "Ratio", "Optimal, factor", "Optimal, full");
        foreach (var (regime, settings) in SharedData.Cases(factors).DistinctBy(each => each.Regime).Select(each => (each.Regime, each.Problem.Settings)))
        {
            double inFactors = Milliseconds(factors, settings), inFull = Milliseconds(full, settings);
            Measure.Row(regime, $"{inFactors:F2}", $"{inFull:F2}", $"{inFull / inFactors:F2}×", $"{Optimal(factors, settings)}", $"{Optimal(full, settings)}");
        }

        int Optimal(Market market, StrategySettings settings) =>
            new Backtest(market, settings, seed: 1, Holdings.Cash).Run(rebalancer).Count(period => period.Status == RebalanceStatus.Optimal);

        double Milliseconds(Market market, StrategySettings settings) => 1e3 * Measure.MedianSeconds(() => Optimal(market, settings), repeats: 3) / market.PeriodCount;
    }
}
