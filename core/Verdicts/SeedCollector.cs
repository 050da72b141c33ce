using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>Gathers one configuration's scenarios as they stream past. Seeds are aggregated nowhere else.</summary>
internal sealed class SeedCollector(StudyOutline study, int configuration, StrategySettings settings)
{
    /// <summary>The probability of overfitting scores each series on some 13,000 sets of periods, so it takes only so many.</summary>
    private const int SeriesInAll = 100_000;
    private const int MostFirstSeeds = 100;

    private readonly List<BacktestSummary> _completed = [];
    private readonly List<RiskRatio> _riskRatios = [];
    private readonly long[] _byStatus = new long[BacktestSummary.Statuses.Count];
    private double[]? _netSums;
    private SeedFailure? _failure;
    private SeedFailure? _laterFailure;

    public int Configuration => configuration;

    public StrategySettings Settings => settings;

    /// <summary>Null unless it is a trial.</summary>
    public TrackRecord? TrackRecord { get; } = study.IsTrial(configuration) ? new(study, configuration) : null;

    public bool IsTrial => TrackRecord is not null;

    public Trial Trial { get; } = new(configuration, study.Plan.RankBy);

    /// <summary>The net returns of the first seeds that completed.</summary>
    public List<ReturnSeries> FirstSeeds { get; } = [];

    /// <summary>The ranking's metric under each of the study's seeds; NaN where there is none.</summary>
    public double[] SeedScores { get; } = [.. Enumerable.Repeat(double.NaN, study.Seeds)];

    /// <summary>The numbers of the scenarios that got through the judged periods.</summary>
    public List<int> CompletedScenarios { get; } = [];

    /// <summary>Each of those scenarios' tracking errors, before costs. The realised one is NaN for a single period.</summary>
    public List<(double Forecast, double Realised)> TrackingErrors { get; } = [];

    /// <summary>The notes of those scenarios' relaxed and held periods.</summary>
    public List<string> FallbackNotes { get; } = [];

    /// <summary>The same, from after the judged periods.</summary>
    public List<string> LaterFallbackNotes { get; } = [];

    /// <summary>Null without a hold-out, or without a period before it.</summary>
    public HeldOutCollector? HeldOut { get; } =
        (study.Plan.JudgedUntil ?? study.Plan.HoldOut) is { } date && study.Judged.Periods is [_, ..] ? new(date) : null;

    public Score? Score => _completed.Average(seed => study.Plan.RankBy.In(seed.Net)) is { } mean ? new Score(mean, _failure is not null) : null;

    /// <summary>For each period, over the seeds that completed.</summary>
    public double[] MeanNetReturns() => Array.ConvertAll(_netSums ?? [], sum => sum / _completed.Count);

    public void Add(ScenarioResult result)
    {
        TrackRecord?.Add(result);
        if (result is not { JudgedPeriods: { } periods, Judged: { } summary })
        {
            _failure = SeedFailure.Of(result, _failure);
            Trial.HasFailures = true;
            return;
        }

        _completed.Add(summary);
        CompletedScenarios.Add(result.Index);
        SeedScores[result.SeedIndex] = study.Plan.RankBy.In(summary.Net) ?? double.NaN;
        AddReturns(ReturnSeries.NetOf(periods, settings));
        foreach (var (status, count) in summary.StatusCounts.Index())
        {
            _byStatus[status] += count;
        }

        var forecast = Math.Sqrt(Sample.Mean([.. periods.Select(period => period.TrackingError * period.TrackingError)]));
        TrackingErrors.Add((forecast, summary.Gross.TrackingError ?? double.NaN));
        if (RiskRatio.Of(periods, settings) is { } ratio)
        {
            _riskRatios.Add(ratio);
        }

        FallbackNotes.AddRange(BreachTally.NotesIn(periods));
        AddWhatCameLater(result);
    }

    /// <summary>With nothing yet that depends on the other configurations.</summary>
    public ConfigurationResult Result() => new()
    {
        Number = configuration,
        IsTrial = IsTrial,
        IsPlacebo = settings.IsPlacebo,
        IsAgainstCash = Benchmark.IsCash(settings),
        Score = Score,
        Seeds = new SeedStatistics(_completed, _failure?.Seeds ?? 0),
        ByStatus = _byStatus,
        Benchmark = MeanBenchmark(),
        Failure = _failure,
        LaterFailure = _laterFailure,
        HeldOut = HeldOut?.Result,
        RiskRatio = RiskRatio.Mean(_riskRatios),
    };

    // Seeds have the same benchmark returns unless they draw their own dates.
    private Performance? MeanBenchmark() => settings.RandomWindow is null || _completed is []
        ? _completed.FirstOrDefault()?.Benchmark
        : Performance.Mean(_completed.ConvertAll(seed => seed.Benchmark));

    private void AddWhatCameLater(ScenarioResult result)
    {
        HeldOut?.Add(result);
        if (result.Summary is null)
        {
            _laterFailure = SeedFailure.Of(result, _laterFailure);
        }

        if (!study.Judged.UseWholeBacktests)
        {
            LaterFallbackNotes.AddRange(BreachTally.NotesIn(result.Periods.Skip(result.JudgedNumbers[^1] + 1)));
        }
    }

    private void AddReturns(ReturnSeries net)
    {
        Trial.AddSeed(net);
        _netSums ??= new double[net.Count];
        for (var t = 0; t < net.Count; t++)
        {
            _netSums[t] += net.Own[t];
        }

        if (FirstSeeds.Count < Math.Clamp(SeriesInAll / study.Sweep.ConfigurationCount, 1, MostFirstSeeds))
        {
            FirstSeeds.Add(net);
        }
    }
}
