namespace Portfolio.Core.Statistics;

/// <summary>A configuration's periods, each averaged over its seeds.</summary>
/// <param name="Configuration">Its number in the sweep.</param>
/// <param name="Gross">Returns before costs.</param>
/// <param name="Net">Returns after them.</param>
/// <param name="Benchmark">The benchmark's returns.</param>
internal sealed record ConfigurationSeries(int Configuration, double[] Gross, double[] Net, double[] Benchmark)
{
    public double[] Active => field ??= [.. Net.Zip(Benchmark, (own, index) => own - index)];
}

/// <summary>At the start of each year after the first, follows the configuration with the highest net return so far against its benchmark.</summary>
/// <remarks>It keeps only each year's leader, so its memory does not grow with the sweep.</remarks>
internal sealed class WalkForward(int periods, double periodsPerYear)
{
    private readonly int _yearLength = Math.Max(1, (int)Math.Round(periodsPerYear));
    private readonly SortedDictionary<int, (double Growth, double BenchmarkGrowth, ConfigurationSeries Series)> _leaders = [];

    /// <summary>Each year's first period, and the configuration that is followed from it.</summary>
    public IReadOnlyList<(int Period, ConfigurationSeries Series)> Choices => [.. _leaders.Select(leader => (leader.Key, leader.Value.Series))];

    public void Add(ConfigurationSeries series)
    {
        double growth = 1, benchmarkGrowth = 1;
        for (var period = 0; period < periods; period++)
        {
            if (period > 0 && period % _yearLength == 0 && Leads(period))
            {
                _leaders[period] = (growth, benchmarkGrowth, series);
            }

            growth *= 1 + series.Net[period];
            benchmarkGrowth *= 1 + series.Benchmark[period];
        }

        // Under one benchmark the ratio is exactly 1, so it cannot turn a near tie.
        bool Leads(int period) => !_leaders.TryGetValue(period, out var leader) || growth > leader.Growth * (benchmarkGrowth / leader.BenchmarkGrowth);
    }

    /// <summary>The returns of the followed configurations' benchmarks, from the first choice on.</summary>
    public double[] Benchmark() => [.. Choices.SelectMany(choice => choice.Series.Benchmark.Skip(choice.Period).Take(_yearLength))];

    /// <summary>The net returns from the first choice on.</summary>
    /// <param name="switchCost">
    /// Given a period and the configurations before and after, the cost of trading from the one's portfolio to the other's.
    /// It replaces the cost of that period's own trades.
    /// </param>
    public async Task<double[]> Returns(Func<int, int, int, Task<double>> switchCost)
    {
        var (returns, followed) = (new List<double>(), (int?)null);
        foreach (var (first, series) in Choices)
        {
            returns.Add(followed is { } last && last != series.Configuration ? series.Gross[first] - await switchCost(first, last, series.Configuration) : series.Net[first]);
            returns.AddRange(series.Net.AsSpan((first + 1)..Math.Min(first + _yearLength, periods)));
            followed = series.Configuration;
        }

        return [.. returns];
    }
}
