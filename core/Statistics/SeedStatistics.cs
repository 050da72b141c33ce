using Portfolio.Core.Backtests;

namespace Portfolio.Core.Statistics;

/// <summary>A configuration over its seeds. Its intervals cover the seeded noise, not the luck of one market history.</summary>
/// <param name="Completed">The seeds that the figures are from.</param>
/// <param name="Failed">The seeds that failed.</param>
/// <param name="Metrics">In the order of <see cref="BacktestSummary.MetricNames"/>; null for one that no seed defines.</param>
/// <param name="ShareBeatingBenchmark">Of completed seeds, those with a positive net excess return.</param>
/// <param name="AgainstBest">Its score less the best configuration's, paired on the seeds that both completed.</param>
internal sealed record SeedStatistics(int Completed, int Failed, Spread?[] Metrics, double? ShareBeatingBenchmark, Estimate? AgainstBest)
{
    public Spread? this[string metric] => Metrics[BacktestSummary.MetricNames.Index().First(name => name.Item == metric).Index];

    /// <param name="seeds">Each seed's summary; null for one that has none.</param>
    /// <param name="failed">How many of those failed.</param>
    /// <param name="best">The best configuration's summary for each seed; empty for no comparison.</param>
    /// <param name="comparisons">How many configurations are compared with the best.</param>
    /// <param name="rankBy">What they are compared by.</param>
    public static SeedStatistics Of(
        IReadOnlyList<BacktestSummary?> seeds, int failed, IReadOnlyList<BacktestSummary?> best, int comparisons, RankBy rankBy = default)
    {
        var completed = seeds.OfType<BacktestSummary>().ToList();
        var metrics = completed.ConvertAll(summary => summary.Metrics());
        double[] differences = [.. seeds.Zip(best, (own, top) => rankBy.In(own) - rankBy.In(top)).OfType<double>()];
        return new SeedStatistics(
            completed.Count,
            failed,
            [.. BacktestSummary.MetricNames.Select((_, metric) => Spread.Of([.. metrics.Select(values => values[metric]).OfType<double>()]))],
            completed.Count == 0 ? null : completed.Average(summary => summary.Net.ExcessReturn > 0 ? 1.0 : 0),
            differences.Length == 0 ? null : Estimate.Of(differences, Math.Max(comparisons, 1)));
    }
}
