using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Statistics;

public sealed class OverfittingTests
{
    [Fact]
    public void ItHasItsWorkedRanks()
    {
        double[][] series =
            [[7, 9, 2, 4, -3, -1, -5, -3], [-4, -2, -2, 0, 1, 3, 5, 7], [0, 2, 1, 3, -1, 1, 0, 2], [-2, 0, -3, -1, -1, 1, -4, -2]];
        var test = Of(series, blocks: 4, RankBy.NetSharpe);
        Assert.Equal([1, 2, 4, 4, 3, 1], test.Ranks());
        Assert.Equal(0.5, test.Probability());
    }

    [Theory]
    [InlineData(2, 0.5)]
    [InlineData(3, 2.0 / 3)]
    [InlineData(5, 0.6)]
    [InlineData(20, 0.5)]
    public void NoiseGivesItsValueByChanceAndOneTrueWinnerNothing(int configurations, double byChance)
    {
        List<double> noise = [];
        Seeded.Cases(300, random =>
        {
            double[] Draw(double mean) => [.. Enumerable.Range(0, 61).Select(_ => mean + random.Uniform(-0.01, 0.01))];
            var test = Of([.. Enumerable.Range(0, configurations).Select(_ => Draw(0))], blocks: 8, RankBy.NetExcessReturn);
            var skill = Of([.. Enumerable.Range(0, configurations).Select(i => Draw(i == 1 ? 0.01 : 0))], blocks: 8,
                RankBy.NetExcessReturn);
            noise.Add(test.Probability()!.Value);
            Assert.Equal((byChance, 0), (test.ByChance, skill.Probability()));
        });
        Assert.Equal(byChance, noise.Average(), 0.05);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void EachHalfIsRankedAsAStudyOfItsPeriodsWouldBe(int metric) => Seeded.Cases(20, random =>
    {
        const int Periods = 27, Blocks = 6;
        double[] Draw(double size) => [.. Enumerable.Range(0, Periods).Select(_ => random.Uniform(-size, size))];
        var (rankBy, rates) = ((RankBy)metric, Draw(0.05));
        var configurations = Enumerable.Range(0, 7).Select(number =>
        {
            var benchmark = Draw(0.1);
            return Enumerable.Range(0, 1 + (number % 3)).Select(_ => new ReturnSeries(Draw(0.05 * (1 + number)), benchmark, rates))
                .ToList();
        }).ToList();
        var test = new BacktestOverfitting(Periods, Blocks, rankBy);
        configurations.ForEach(seeds => test.Add(seeds, periodsPerYear: 13));

        var choices = Enumerable.Range(0, 1 << Blocks).Reverse().Where(choice => int.PopCount(choice) == Blocks / 2);
        Assert.Equal(choices.Select(RankOfBest), test.Ranks());

        double RankOfBest(int choice)
        {
            var (inside, outside) = (Scores(choice), Scores(~choice));
            return outside.Count(score => score <= outside[inside.IndexOf(inside.Max())]);
        }

        List<double> Scores(int choice)
        {
            double[] Cut(double[] all) =>
            [
                .. Enumerable.Range(0, Blocks).Where(block => ((choice >> (Blocks - 1 - block)) & 1) == 1)
                    .SelectMany(block => all[(block * Periods / Blocks)..((block + 1) * Periods / Blocks)]),
            ];
            return configurations.ConvertAll(seeds =>
                seeds.Average(seed => rankBy.In(Performance.Of(new(Cut(seed.Own), Cut(seed.Benchmark), Cut(rates)), 13))!.Value));
        }
    });

    private static BacktestOverfitting Of(double[][] configurations, int blocks, RankBy rankBy)
    {
        var test = new BacktestOverfitting(configurations[0].Length, blocks, rankBy);
        Array.ForEach(configurations, returns => test.Add([ReturnSeries.Against(returns, new double[returns.Length])], periodsPerYear: 13));
        return test;
    }
}
