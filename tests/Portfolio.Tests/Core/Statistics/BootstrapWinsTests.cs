using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Statistics;

public sealed class BootstrapWinsTests
{
    private const int Periods = 15;

    private static readonly StationaryBootstrap Bootstrap = new(Periods);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void SharesAreThoseOfRankingEachResampledHistory(int metric) => Seeded.Cases(3, random =>
    {
        var rankBy = (RankBy)metric;
        double[] Returns(double size) => [.. Enumerable.Range(0, Periods).Select(_ => random.Uniform(-size, size))];
        var (rates, benchmarks) = (Returns(0.02), new[] { Returns(0.1), Returns(0.1) });
        var distinct = Enumerable.Range(0, 4).Select(each =>
            Enumerable.Range(0, 3).Select(_ => new ReturnSeries(Returns(0.05 * (1 + each)), benchmarks[each / 2], rates)).ToArray());
        var configurations = distinct.ToList();
        configurations.Add(configurations[1]);

        var wins = new BootstrapWins(Bootstrap, rankBy);
        configurations.Index().ToList().ForEach(each => wins.Add(each.Index, each.Item, 12));
        var expected = new double[configurations.Count];
        foreach (var (batch, periods) in Draws())
        {
            var scores = configurations.ConvertAll(seeds => rankBy.In(Performance.Of(Resampled(seeds[batch % 3], periods), 12)) ?? 0);
            var best = scores.Index().Where(each => each.Item == scores.Max()).ToList();
            best.ForEach(each => expected[each.Index] += 1.0 / best.Count / StationaryBootstrap.Draws);
        }

        Assert.All(expected.Index(), each => Assert.Equal(each.Item, wins.ShareOf(each.Index)!.Value, 1e-12));
        Assert.Null(wins.ShareOf(9));
    });

    private static ReturnSeries Resampled(ReturnSeries series, int[] periods) => new(
        Array.ConvertAll(periods, t => series.Own[t]),
        Array.ConvertAll(periods, t => series.Benchmark[t]),
        Array.ConvertAll(periods, t => series.RiskFree[t]));

    private static IEnumerable<(int Batch, int[] Periods)> Draws()
    {
        for (var batch = 0; batch < StationaryBootstrap.Batches; batch++)
        {
            var counts = Enumerable.Range(0, Periods).Select(period => CountsOf(period, batch)).ToList();
            for (var draw = 0; draw < StationaryBootstrap.DrawsInABatch; draw++)
            {
                yield return (batch, [.. counts.SelectMany((count, period) => Enumerable.Repeat(period, (int)count[draw]))]);
            }
        }
    }

    private static double[] CountsOf(int period, int batch)
    {
        var (indicator, counts) = (new double[Periods], new double[StationaryBootstrap.DrawsInABatch]);
        indicator[period] = 1;
        Bootstrap.Sum(batch, indicator, counts);
        return counts;
    }
}
