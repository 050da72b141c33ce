using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>Each regime's settings over all 130 periods, since the reference cases are only a sample of them.</summary>
internal static class BacktestSuite
{
    public static void Run()
    {
        var market = SharedData.Sp500;
        var regimes = SharedData.Cases(market).DistinctBy(each => each.Regime).Select(each => (each.Regime, each.Problem.Settings)).ToList();
        regimes.Add(("max_turnover 0.25", SettingText.Given("max_turnover=0.25")));
        regimes.Add(("max_active_weight 0.02", SettingText.Given("max_active_weight=0.02")));
        Report(market, regimes);
    }

    /// <summary>The reference mandates on all the assets, with the paper's numbers of names.</summary>
    public static void RunMandates()
    {
        // Only a case with holdings has its limits on trading.
        var cases = SharedData.Cases(SharedData.Enriched("--share", "0.22"), "data/mandates").Where(each => !each.Problem.Holdings.IsCash);
        var mandates = cases.DistinctBy(each => each.Regime).Select(each => (each.Regime, each.Problem.Settings.Set("min_names=50 max_names=70")));
        Report(SharedData.Enriched(), [.. mandates]);
    }

    private static void Report(Market market, List<(string Regime, StrategySettings Settings)> regimes)
    {
        var rebalancer = new Rebalancer();
        Measure.WarmUp(() => regimes.ForEach(regime => Periods(regime.Settings)));
        Measure.Header("Settings", "ms a rebalance", "Optimal", "Feasible", "Relaxed", "Mean gap, bp");
        foreach (var (name, settings) in regimes)
        {
            var periods = Periods(settings);
            var gap = periods.Average(period => period.Objective - period.LowerBound)!.Value;
            string[] counts = [.. BacktestSummary.Statuses.Take(3).Select(status => $"{periods.Count(period => period.Status == status)}")];
            Measure.Row([name, $"{1e3 * Measure.MedianSeconds(() => Periods(settings), repeats: 3) / periods.Count:F2}", .. counts, $"{settings.ToBasisPoints(gap):F3}"]);
        }

        List<PeriodResult> Periods(StrategySettings settings) => [.. new Backtest(market.For(settings), settings, seed: 1, Holdings.Cash).Run(rebalancer)];
    }
}
