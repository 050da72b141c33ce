using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>Gathers one configuration's scenarios as they stream past. Seeds are aggregated nowhere else.</summary>
internal sealed class SeedCollector(StudyOutline study, int configuration)
{
    private readonly List<BacktestSummary> _completed = [];
    private readonly long[] _byStatus = new long[BacktestSummary.Statuses.Count];
    private double[] _gross = [];
    private double[] _net = [];
    private double[] _benchmark = [];
    private int _failed;

    public int Configuration => configuration;

    public bool IsTrial { get; } = study.IsTrial(configuration);

    public Trial Trial { get; } = new(configuration, study.Plan.RankBy);

    /// <summary>The ranking's metric under each of the study's seeds; NaN where there is none.</summary>
    public double[] SeedScores { get; } = [.. Enumerable.Repeat(double.NaN, study.Seeds)];

    /// <summary>The numbers of the scenarios that got through the judged periods.</summary>
    public List<int> CompletedScenarios { get; } = [];

    /// <summary>Each of those scenarios' tracking errors, before costs. The realised one is NaN for a single period.</summary>
    public List<(double Forecast, double Realised)> TrackingErrors { get; } = [];

    /// <summary>Null without a hold-out.</summary>
    public HeldOut? HeldOut { get; } = (study.Plan.JudgedUntil ?? study.Plan.HoldOut) is { } date ? new(date) : null;

    public Score? Score => _completed.Average(seed => study.Plan.RankBy.In(seed)) is { } mean ? new Score(mean, _failed > 0) : null;

    /// <summary>Null when no seed completed.</summary>
    public ConfigurationSeries? Series => _completed.Count == 0 ? null : new(configuration, MeanOf(_gross), MeanOf(_net), _benchmark);

    public void Add(ScenarioResult result)
    {
        if (result is not { JudgedPeriods: { } periods, Judged: { } summary })
        {
            _failed++;
            Trial.HasFailures = true;
            return;
        }

        if (_completed.Count == 0)
        {
            (_gross, _net) = (new double[periods.Count], new double[periods.Count]);
            _benchmark = [.. periods.Select(period => period.BenchmarkReturn)];
        }

        _completed.Add(summary);
        CompletedScenarios.Add(result.Index);
        SeedScores[result.SeedIndex] = study.Plan.RankBy.In(summary) ?? double.NaN;
        foreach (var (t, period) in periods.Index())
        {
            (_gross[t], _net[t]) = (_gross[t] + period.GrossReturn, _net[t] + period.NetReturn);
        }

        foreach (var (status, count) in summary.StatusCounts.Index())
        {
            _byStatus[status] += count;
        }

        var forecast = Math.Sqrt(Sample.Mean([.. periods.Select(period => period.TrackingError * period.TrackingError)]));
        TrackingErrors.Add((forecast, summary.Gross.TrackingError ?? double.NaN));
        Trial.AddSeed(ReturnSeries.NetOf(periods, result.Settings));
        HeldOut?.Add(result);
    }

    /// <summary>With nothing yet that depends on the other configurations.</summary>
    public ConfigurationResult Result() => new()
    {
        Number = configuration,
        IsTrial = IsTrial,
        Score = Score,
        Seeds = new SeedStatistics(_completed, _failed),
        ByStatus = _byStatus,
        Benchmark = _completed.FirstOrDefault()?.Benchmark,
    };

    private double[] MeanOf(double[] sums) => Array.ConvertAll(sums, sum => sum / _completed.Count);
}
