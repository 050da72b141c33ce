using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Client.Export;

/// <summary>Gathers the judged periods of one configuration's scenarios, as they stream past.</summary>
internal sealed class SeedCollector(int configuration, RankBy rankBy)
{
    private readonly long[] _byStatus = new long[BacktestSummary.Statuses.Count];
    private double[] _gross = [];
    private double[] _net = [];
    private double[] _benchmark = [];
    private Performance? _benchmarkMetrics;
    private int _count;

    public int Configuration => configuration;

    public Trial Trial { get; } = new(configuration, rankBy);

    /// <summary>Null when no seed completed.</summary>
    public ConfigurationSeries? Series => _count == 0 ? null : new ConfigurationSeries(
        configuration, Array.ConvertAll(_gross, sum => sum / _count), Array.ConvertAll(_net, sum => sum / _count), _benchmark);

    public void Add(ScenarioResult result)
    {
        if (result.JudgedPeriods is not { } periods)
        {
            Trial.HasFailures = true;
            return;
        }

        if (_count++ == 0)
        {
            (_gross, _net) = (new double[periods.Count], new double[periods.Count]);
            (_benchmark, _benchmarkMetrics) = ([.. periods.Select(period => period.BenchmarkReturn)], result.Judged!.Benchmark);
        }

        foreach (var (t, period) in periods.Index())
        {
            (_gross[t], _net[t]) = (_gross[t] + period.GrossReturn, _net[t] + period.NetReturn);
        }

        foreach (var (status, count) in result.Judged!.StatusCounts.Index())
        {
            _byStatus[status] += count;
        }

        var cashReturn = BacktestSummary.MeanCashReturn(periods, result.Scenario.Settings);
        Trial.AddSeed([.. periods.Select(period => period.NetReturn)], _benchmark, cashReturn);
    }

    /// <param name="sweep">Takes it as a trial, unless null.</param>
    public ConfigurationPeriods Finish(SweepStatistics? sweep) =>
        new(_byStatus, _benchmarkMetrics, Series is { } series ? sweep?.Add(series, Trial) : null);
}
