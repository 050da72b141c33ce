using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Backtests;

/// <summary>A finished backtest in a few numbers.</summary>
/// <param name="Gross">Before trading costs.</param>
/// <param name="Net">After them.</param>
/// <param name="Benchmark">The benchmark, which pays none.</param>
/// <param name="MeanTurnover">Over all periods, the first too.</param>
/// <param name="StatusCounts">Periods by <see cref="RebalanceStatus"/>: optimal, feasible, relaxed, held.</param>
internal sealed record BacktestSummary(Performance Gross, Performance Net, Performance Benchmark, double MeanTurnover, int[] StatusCounts)
{
    public static readonly IReadOnlyList<RebalanceStatus> Statuses = [RebalanceStatus.Optimal, RebalanceStatus.Feasible, RebalanceStatus.Relaxed, RebalanceStatus.Held];

    /// <summary>The names of <see cref="Metrics"/> in results.</summary>
    public static readonly IReadOnlyList<string> MetricNames =
        [.. Performance.Names.Select(name => $"gross_{name}"), .. Performance.Names.Select(name => $"net_{name}"), "mean_turnover"];

    public double?[] Metrics() => [.. Gross.Values, .. Net.Values, MeanTurnover];

    public BacktestSummary WithoutSharpe() =>
        this with { Gross = Gross with { Sharpe = null }, Net = Net with { Sharpe = null }, Benchmark = Benchmark with { Sharpe = null } };

    /// <summary>Of a whole backtest. The period in which a random window buys from cash counts only among the statuses.</summary>
    public static BacktestSummary OfWhole(List<PeriodResult> periods, StrategySettings settings) =>
        settings.RandomWindow is null ? Of(periods, settings) : Of(periods[1..], settings) with { StatusCounts = CountStatuses(periods) };

    /// <param name="periods">At least one.</param>
    /// <param name="settings">The configuration, with periods_per_year filled in.</param>
    public static BacktestSummary Of(IReadOnlyList<PeriodResult> periods, StrategySettings settings)
    {
        var net = ReturnSeries.NetOf(periods, settings);
        return new BacktestSummary(
            Measure([.. periods.Select(period => period.GrossReturn)]),
            Measure(net.Own),
            Measure(net.Benchmark),
            Sample.Mean([.. periods.Select(period => period.Turnover)]),
            CountStatuses(periods));

        Performance Measure(double[] returns) => Performance.Of(net with { Own = returns }, settings.PeriodsPerYear!.Value);
    }

    public static int[] CountStatuses(IReadOnlyList<PeriodResult> periods) =>
        [.. Statuses.Select(status => periods.Count(period => period.Status == status))];
}
