using Portfolio.Core.Backtests;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>The summary, periods, weights and configurations tables. Columns may be added at the end, and are never removed.</summary>
internal sealed class ResultTables
{
    private readonly StudyOutline _study;
    private readonly SettingColumns _firstSettings;
    private readonly SettingColumns _laterSettings;
    private readonly SettingColumns _newestSettings;
    private readonly ITableWriter _summary;
    private readonly ITableWriter _periods;
    private readonly ITableWriter? _weights;
    private readonly ITableWriter _configurations;

    public ResultTables(StudyOutline study, bool withWeights, TableFiles files)
    {
        (_study, _firstSettings, _laterSettings) = (study, SettingColumns.First(study.Sweep.Plan), SettingColumns.Later(study.Sweep.Plan));
        _newestSettings = SettingColumns.Newest(study.Plan);
        var settings = _firstSettings.Headers.ToList();
        var statusCounts = BacktestSummary.Statuses.Select(status => $"{Choices.NameOf(status)}_periods").ToList();
        _summary = files.Open("summary",
        [
            .. Texts("scenario", "status"), .. Numbers("seed"), .. settings, .. Numbers(BacktestSummary.MetricNames),
            .. Numbers(["benchmark_cumulative_return", "benchmark_annual_return", "benchmark_sharpe", "benchmark_max_drawdown", .. statusCounts, "configuration"]), .. Texts("reason"),
            .. _laterSettings.Headers, .. _newestSettings.Headers,
        ]);
        _periods = files.Open("periods",
        [
            .. Texts("scenario"), Date, .. Texts("status"),
            .. Numbers("objective", "lower_bound", "turnover", "gross_return", "net_return", "benchmark_return", "names", "tracking_error", "active_share", "iterations"), .. Texts("note"),
            .. Numbers("cost", "cash", "short"),
        ]);
        _weights = withWeights ? files.Open("weights", [.. Texts("scenario"), Date, .. Texts("asset"), .. Numbers("weight")]) : null;
        _configurations = files.Open("configurations",
        [
            .. Numbers("configuration", "rank"), .. settings, .. Numbers("seeds", "failed_seeds", "share_beating_benchmark"),
            .. Numbers("behind_best", "behind_best_ci_low", "behind_best_ci_high"), .. Texts("tied_over_seeds", "tied_over_time"),
            .. Numbers(["probabilistic_sharpe", .. statusCounts, .. BacktestSummary.MetricNames.SelectMany(metric => Spread.Names.Select(name => $"{metric}_{name}"))]),
            .. _laterSettings.Headers, .. Numbers("adjusted_p_value"), .. Texts("in_confidence_set"),
            .. Numbers("bootstrap_win_share"), .. _newestSettings.Headers,
        ]);
    }

    public void AddSummary(ScenarioResult result)
    {
        var (id, summary) = (result.Scenario.Id, result.Summary);
        _firstSettings.AddTo(_summary.Add(id).Add(summary is null ? "failed" : "completed").Add(result.Scenario.Seed), result.Scenario.Settings);
        AddAll(_summary, summary?.Metrics() ?? new double?[BacktestSummary.MetricNames.Count]);
        AddAll(_summary, [summary?.Benchmark.CumulativeReturn, summary?.Benchmark.AnnualReturn, summary?.Benchmark.Sharpe, summary?.Benchmark.MaxDrawdown]);
        AddAll(_summary, BacktestSummary.Statuses.Select(status => (double?)result.Periods.Count(period => period.Status == status)));
        _summary.Add(result.Configuration + 1).Add(result.Failure);
        _laterSettings.AddTo(_summary, result.Scenario.Settings);
        _newestSettings.AddTo(_summary, result.Scenario.Settings);
        _summary.EndRow();
    }

    public void AddPeriods(ScenarioResult result)
    {
        var id = result.Scenario.Id;
        foreach (var (date, period) in result.Dates.Zip(result.Periods))
        {
            _periods.Add(id).Add(date).Add(Choices.NameOf(period.Status)).Add(period.Objective).Add(period.LowerBound).Add(period.Turnover).Add(period.GrossReturn).Add(period.NetReturn)
                .Add(period.BenchmarkReturn).Add(period.Names).Add(period.TrackingError).Add(period.ActiveShare).Add(period.Iterations).Add(period.Note)
                .Add(period.Cost).Add(period.Cash).Add(period.Short).EndRow();
            for (var i = 0; _weights is not null && i < period.Portfolio!.Assets.Length; i++)
            {
                _weights.Add(id).Add(date).Add(result.Data.AssetIds[period.Portfolio.Assets[i]]).Add(period.Portfolio.Weights[i]).EndRow();
            }
        }
    }

    public void Add(ConfigurationResult result)
    {
        var (seeds, against) = (result.Seeds, result.AgainstBestOverSeeds);
        var settings = _study.Sweep.Configuration(result.Number);
        _firstSettings.AddTo(_configurations.Add(result.Number + 1).Add(result.Rank), settings);
        AddAll(_configurations, [seeds.Completed, seeds.Failed, seeds.ShareBeatingBenchmark, -against?.Mean, -against?.High, -against?.Low]);
        _configurations.Add(Truth(against?.IncludesZero)).Add(Truth(result.IsTiedOverTime)).Add(result.ProbabilisticSharpe);
        AddAll(_configurations, result.ByStatus.Select(count => (double?)count));
        AddAll(_configurations, seeds.Metrics.SelectMany(spread => spread?.Values ?? new double?[Spread.Names.Count]));
        _laterSettings.AddTo(_configurations, settings);
        _configurations.Add(result.PValue).Add(Truth(result.IsInConfidenceSet)).Add(result.BootstrapWinShare);
        _newestSettings.AddTo(_configurations, settings);
        _configurations.EndRow();
    }

    public void Finish() => Array.ForEach([_summary, _periods, _weights, _configurations], table => table?.Finish());

    private static string? Truth(bool? value) => value is null ? null : value.Value ? "true" : "false";

    private static void AddAll(ITableWriter table, IEnumerable<double?> numbers)
    {
        foreach (var number in numbers)
        {
            table.Add(number);
        }
    }
}
