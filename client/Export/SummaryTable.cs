using Portfolio.Core.Backtests;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Verdicts;
using static Portfolio.Core.Files.Tables.OutputColumn;

namespace Portfolio.Client.Export;

/// <summary>A row for each scenario. Columns may be added at the end, and are never removed.</summary>
internal sealed class SummaryTable
{
    private readonly SettingColumns _firstSettings;
    private readonly SettingColumns _laterSettings;
    private readonly SettingColumns _newestSettings;
    private readonly ITableWriter _summary;

    public SummaryTable(StudyOutline study, TableFiles files)
    {
        (_firstSettings, _laterSettings, _newestSettings) = SettingColumns.For(study.Plan.ValuesWithStresses());
        _summary = files.Open("summary",
        [
            .. Texts("scenario", "status"), .. Numbers("seed"), .. _firstSettings.Headers, .. Numbers(BacktestSummary.MetricNames),
            .. Numbers(["benchmark_cumulative_return", "benchmark_annual_return", "benchmark_sharpe", "benchmark_max_drawdown"]),
            .. Numbers([.. SeedColumns.StatusCounts, "configuration"]), .. Texts("reason"),
            .. _laterSettings.Headers, .. Texts("stress"), .. _newestSettings.Headers, .. Numbers("risk_ratio"),
        ]);
    }

    public void Add(ScenarioResult result)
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
        _summary.Add(result.WholeRiskRatio).EndRow();
    }

    public void Finish() => _summary.Finish();
}
