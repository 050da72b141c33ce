using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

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

    public static double MeanCashReturn(IReadOnlyList<PeriodResult> periods, StrategySettings settings) =>
        RiskFreeRate.IfFixed(settings) ?? Sample.Mean([.. periods.Select(period => period.CashReturn!.Value)]);

    /// <param name="periods">At least one.</param>
    /// <param name="settings">The configuration, with periods_per_year filled in.</param>
    public static BacktestSummary Of(IReadOnlyList<PeriodResult> periods, StrategySettings settings)
    {
        double[] benchmark = [.. periods.Select(period => period.BenchmarkReturn)];
        var cashReturn = MeanCashReturn(periods, settings);
        return new BacktestSummary(
            Measure([.. periods.Select(period => period.GrossReturn)]),
            Measure([.. periods.Select(period => period.NetReturn)]),
            Measure(benchmark),
            Sample.Mean([.. periods.Select(period => period.Turnover)]),
            [.. Statuses.Select(status => periods.Count(period => period.Status == status))]);

        Performance Measure(double[] returns) => Performance.Of(returns, benchmark, settings.PeriodsPerYear!.Value, cashReturn);
    }
}
