using Portfolio.Core.Backtests;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Export;

/// <summary>The columns that describe a configuration over its seeds, stressed or not.</summary>
internal static class SeedColumns
{
    public static IEnumerable<string> StatusCounts => BacktestSummary.Statuses.Select(status => $"{Choices.NameOf(status)}_periods");

    public static IEnumerable<OutputColumn> Counts => OutputColumn.Numbers("seeds", "failed_seeds", "share_beating_benchmark");

    /// <summary>Periods by status, and each metric's spread.</summary>
    public static IEnumerable<OutputColumn> Figures => OutputColumn.Numbers(
        [.. StatusCounts, .. BacktestSummary.MetricNames.SelectMany(metric => Spread.Names.Select(name => $"{metric}_{name}"))]);

    public static ITableWriter AddCounts(this ITableWriter table, ConfigurationResult result) =>
        table.AddAll([result.Seeds.Completed, result.Seeds.Failed, result.Seeds.ShareBeatingBenchmark]);

    public static ITableWriter AddFigures(this ITableWriter table, ConfigurationResult result) => table
        .AddAll(result.ByStatus.Select(count => (double?)count))
        .AddAll(result.Seeds.Metrics.SelectMany(spread => spread?.Values ?? new double?[Spread.Names.Count]));

    public static ITableWriter AddAll(this ITableWriter table, IEnumerable<double?> numbers)
    {
        foreach (var number in numbers)
        {
            table.Add(number);
        }

        return table;
    }
}
