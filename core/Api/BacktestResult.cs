using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;

namespace Portfolio.Core;

/// <summary>A backtest's periods and metrics.</summary>
public sealed class BacktestResult
{
    internal BacktestResult(Market market, Window window, List<PeriodResult> periods, BacktestSummary? summary, string? failure)
    {
        Periods = [.. periods.Select((period, t) => new BacktestPeriod(market, market.Sections[window.First + t].Date, period))];
        (Metrics, Failure) = (BacktestSummary.MetricNames.Zip(summary?.Metrics() ?? new double?[BacktestSummary.MetricNames.Count]).ToDictionary(), failure);
    }

    /// <summary>In order. After a failure, those before it.</summary>
    public IReadOnlyList<BacktestPeriod> Periods { get; }

    /// <summary>By their names in summary.csv, such as <c>net_excess_return</c>. One that is undefined is null, as all are after a failure.</summary>
    public IReadOnlyDictionary<string, double?> Metrics { get; }

    /// <summary>Why it ended early, as it does on a date with no portfolio when on_infeasible is fail. Otherwise null.</summary>
    public string? Failure { get; }
}
