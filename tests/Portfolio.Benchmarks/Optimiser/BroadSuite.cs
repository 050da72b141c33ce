using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Optimiser;

/// <summary>Random settings on the S&amp;P 500, each for a stretch of its periods, as a careless sweep would have them.</summary>
internal static class BroadSuite
{
    private const int Configurations = 200;
    private const int Stretch = 13;

    // The search was developed on seeds under this.
    private const int FirstSeed = 2000;

    public static void Run()
    {
        var rebalancer = new Rebalancer();
        Measure.WarmUp(() => Periods(seed: 0, rebalancer));
        var periods = Enumerable.Range(FirstSeed, Configurations).SelectMany(seed => Periods(seed, rebalancer)).ToList();
        Measure.Header("Status", "Periods", "Mean ms", "Median ms", "Mean gap, bp", "Worst gap, bp");
        foreach (var group in periods.GroupBy(period => period.Status).OrderBy(group => group.Key))
        {
            Measure.Row(
                $"{group.Key}", $"{group.Count():N0}", $"{1e3 * group.Average(period => period.Seconds):F1}",
                $"{1e3 * Measure.Median(group.Select(period => period.Seconds)):F1}",
                $"{group.Average(period => period.Gap):F3}", $"{group.Max(period => period.Gap):F3}");
        }
    }

    private static List<Period> Periods(int seed, Rebalancer rebalancer)
    {
        var (whole, settings) = (SharedData.Sp500, new RandomStrategies(seed).Broad());
        var first = seed % (whole.PeriodCount / Stretch) * Stretch;
        var market = whole with { Sections = whole.Sections[first..(first + Stretch + 1)], Returns = whole.Returns[first..(first + Stretch)] };
        var (backtest, periods) = (new Backtest(market, settings, seed: 1, Holdings.Cash), new List<Period>());
        PeriodResult? last = null;
        for (var period = 0; period < Stretch; period++)
        {
            var seconds = Measure.Seconds(() => last = backtest.Run(rebalancer, period, last).First());
            periods.Add(new Period(last!.Status, GapOf(last, settings), seconds));
        }

        return periods;
    }

    private static double? GapOf(PeriodResult period, StrategySettings settings) =>
        period.LowerBound is { } bound ? settings.ToBasisPoints(period.Objective - bound) : null;

    private sealed record Period(RebalanceStatus Status, double? Gap, double Seconds);
}
