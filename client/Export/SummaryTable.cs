using Portfolio.Core.Backtests;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>The summary, periods and weights tables. Columns may be added at the end, and are never removed.</summary>
internal sealed class ResultTables
{
    private readonly SettingColumns _firstSettings;
    private readonly SettingColumns _laterSettings;
    private readonly SettingColumns _newestSettings;
    private readonly ITableWriter _summary;
    private readonly ITableWriter _periods;
    private readonly ITableWriter? _weights;

    public ResultTables(StudyOutline study, bool withWeights, TableFiles files)
    {
        (_firstSettings, _laterSettings, _newestSettings) = SettingColumns.For(study.Plan.ValuesWithStresses());
        _summary = files.Open("summary",
        [
            .. Texts("scenario", "status"), .. Numbers("seed"), .. _firstSettings.Headers, .. Numbers(BacktestSummary.MetricNames),
            .. Numbers(["benchmark_cumulative_return", "benchmark_annual_return", "benchmark_sharpe", "benchmark_max_drawdown"]),
            .. Numbers([.. SeedColumns.StatusCounts, "configuration"]), .. Texts("reason"),
            .. _laterSettings.Headers, .. Texts("stress"), .. _newestSettings.Headers,
        ]);
        _periods = files.Open("periods",
        [
            .. Texts("scenario"), Date, .. Texts("status"),
            .. Numbers("objective", "lower_bound", "turnover", "gross_return", "net_return", "benchmark_return", "names", "tracking_error", "active_share", "iterations"), .. Texts("note"),
            .. Numbers("cost", "cash", "short"),
        ]);
        _weights = withWeights ? files.Open("weights", [.. Texts("scenario"), Date, .. Texts("asset"), .. Numbers("weight")]) : null;
    }

    public void AddSummary(ScenarioResult result)
    {
        var (id, summary) = (result.Scenario.Id, result.Summary);
        _firstSettings.AddTo(_summary.Add(id).Add(summary is null ? "failed" : "completed").Add(result.Scenario.Seed), result.Scenario.Settings);
        _summary.AddAll(summary?.Metrics() ?? new double?[BacktestSummary.MetricNames.Count]);
        var benchmark = summary?.Benchmark;
        _summary.AddAll([benchmark?.CumulativeReturn, benchmark?.AnnualReturn, benchmark?.Sharpe, benchmark?.MaxDrawdown]);
        _summary.AddAll(BacktestSummary.Statuses.Select(status => (double?)result.Periods.Count(period => period.Status == status)));
        _summary.Add(result.Configuration + 1).Add(result.Failure);
        _laterSettings.AddTo(_summary, result.Scenario.Settings);
        _newestSettings.AddTo(_summary.Add(result.Stress?.Name), result.Scenario.Settings);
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

    public void Finish() => Array.ForEach([_summary, _periods, _weights], table => table?.Finish());
}
