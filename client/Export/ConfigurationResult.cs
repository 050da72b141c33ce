using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Client.Export;

/// <summary>All that an export knows of one configuration.</summary>
/// <param name="Number">From 0. Files show it from 1.</param>
/// <param name="Rank">From 1; null when no seed completed.</param>
/// <param name="Seeds">Over its seeds, from the report grain.</param>
/// <param name="History">Over time; null when no seed completed.</param>
/// <param name="PeriodsByStatus">Over its completed seeds.</param>
internal sealed record ConfigurationResult(int Number, int? Rank, SeedStatistics Seeds, HistoryStatistics? History, long[] PeriodsByStatus)
{
    public long Fallbacks => PeriodsByStatus[2] + PeriodsByStatus[3];

    public double? OptimalShare => PeriodsByStatus.Sum() is > 0 and var periods ? (double)PeriodsByStatus[0] / periods : null;
}

/// <summary>Averages one configuration's completed scenarios period by period, as they stream past.</summary>
internal sealed class SeedAverage(int configuration, int periods)
{
    private readonly double[] _gross = new double[periods];
    private readonly double[] _net = new double[periods];
    private double[] _benchmark = [];
    private int _count;

    public long[] PeriodsByStatus { get; } = new long[BacktestSummary.Statuses.Count];

    /// <summary>Null when no seed completed.</summary>
    public ConfigurationSeries? Series => _count == 0 ? null
        : new ConfigurationSeries(configuration, Array.ConvertAll(_gross, sum => sum / _count), Array.ConvertAll(_net, sum => sum / _count), _benchmark);

    public void Add(ScenarioResult result)
    {
        if (result.Summary is null)
        {
            return;
        }

        _benchmark = _count++ == 0 ? [.. result.Periods.Select(period => period.BenchmarkReturn)] : _benchmark;
        foreach (var (t, period) in result.Periods.Index())
        {
            (_gross[t], _net[t]) = (_gross[t] + period.GrossReturn, _net[t] + period.NetReturn);
            PeriodsByStatus[(int)period.Status]++;
        }
    }
}
