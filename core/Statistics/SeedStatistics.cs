using Portfolio.Core.Backtests;

namespace Portfolio.Core.Statistics;

/// <summary>A configuration over its seeds. Its intervals cover the seeded noise, not the luck of one market history.</summary>
internal sealed class SeedStatistics
{
    /// <summary>Up to here the seeds' own metrics take less memory than their spreads, and a study keeps every configuration's.</summary>
    private const int MostSeedsKept = 20;

    private static readonly Dictionary<string, int> MetricNumbers =
        BacktestSummary.MetricNames.Index().ToDictionary(metric => metric.Item, metric => metric.Index);

    /// <summary>One seed after another, with NaN for a metric that is undefined.</summary>
    private readonly double[] _metrics;
    private readonly Spread?[]? _spreads;

    /// <param name="completed">The summary of each seed that has one.</param>
    /// <param name="failed">How many others failed.</param>
    public SeedStatistics(IReadOnlyList<BacktestSummary> completed, int failed)
    {
        (Completed, Failed) = (completed.Count, failed);
        ShareBeatingBenchmark = Completed == 0 ? null : completed.Average(summary => summary.Net.ExcessReturn > 0 ? 1.0 : 0);
        _metrics = [.. completed.SelectMany(summary => summary.Metrics()).Select(value => value ?? double.NaN)];
        if (Completed > MostSeedsKept)
        {
            _spreads = [.. Metrics];
            _metrics = [];
        }
    }

    /// <summary>The seeds that the figures are from.</summary>
    public int Completed { get; }

    public int Failed { get; }

    /// <summary>Of completed seeds, those with a positive net excess return.</summary>
    public double? ShareBeatingBenchmark { get; }

    /// <summary>In the order of <see cref="BacktestSummary.MetricNames"/>; null for one that no seed defines.</summary>
    public IEnumerable<Spread?> Metrics => BacktestSummary.MetricNames.Select(metric => this[metric]);

    public Spread? this[string metric] => _spreads is null ? Spread.Of(ValuesOf(metric)) : _spreads[MetricNumbers[metric]];

    public double? Mean(string metric)
    {
        if (_spreads is not null)
        {
            return this[metric]?.Estimate.Mean;
        }

        return ValuesOf(metric) is [_, ..] values ? Estimate.Of(values).Mean : null;
    }

    private double[] ValuesOf(string metric)
    {
        var values = new List<double>(Completed);
        for (var at = MetricNumbers[metric]; at < _metrics.Length; at += MetricNumbers.Count)
        {
            if (!double.IsNaN(_metrics[at]))
            {
                values.Add(_metrics[at]);
            }
        }

        return [.. values];
    }
}
