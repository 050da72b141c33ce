using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Statistics;

public sealed class StatisticsTests
{
    [Fact]
    public void TheProbabilisticSharpeRatioHasItsWorkedValue() => Assert.Equal(0.9132343, new SharpeEvidence(1.585 / Math.Sqrt(12), 24, -2.448, 10.164).Probabilistic()!.Value, 1e-7);

    [Fact]
    public void TheDeflatedSharpeRatioHasItsWorkedValue() => Assert.Equal(0.9003968, new SharpeEvidence(2.5 / Math.Sqrt(250), 1250, -3, 10).Deflated(100, 0.5 / 250)!.Value, 1e-7);

    [Fact]
    public void KurtosisIsRawNotExcess() => Assert.Equal(1.8, SharpeEvidence.Of([.. Enumerable.Range(0, 1000).Select(i => (double)i)])!.Kurtosis, 1e-3);

    [Fact]
    public void OverfittingHasItsWorkedRanks()
    {
        var test = new BacktestOverfitting(periods: 8, blocks: 4);
        Array.ForEach<double[]>([[7, 9, 2, 4, -3, -1, -5, -3], [-4, -2, -2, 0, 1, 3, 5, 7], [0, 2, 1, 3, -1, 1, 0, 2], [-2, 0, -3, -1, -1, 1, -4, -2]], series => test.Add(series));
        Assert.Equal([1, 2, 4, 4, 3, 1], test.Ranks());
        Assert.Equal(0.5, test.Probability());
    }

    [Fact]
    public void OverfittingIsAHalfForNoiseAndNothingForOneTrueWinner()
    {
        List<double> noise = [], skill = [];
        Seeded.Cases(40, random =>
        {
            var test = new BacktestOverfitting(periods: 61, blocks: 8);
            Enumerable.Range(0, 20).ToList().ForEach(_ => test.Add([.. Enumerable.Range(0, 61).Select(_ => random.Uniform(-1, 1))]));
            var other = new BacktestOverfitting(periods: 61, blocks: 8);
            Enumerable.Range(0, 20).ToList().ForEach(trial => other.Add([.. Enumerable.Range(0, 61).Select(_ => random.Uniform(-1, 1) + (trial == 7 ? 1 : 0))]));
            noise.Add(test.Probability()!.Value);
            skill.Add(other.Probability()!.Value);
        });
        Assert.Equal(0.5, noise.Average(), 0.1);
        Assert.Equal(0, skill.Max());
    }

    [Fact]
    public async Task WalkingForwardFollowsThePastAndPaysForTheSwitch()
    {
        var walk = new WalkForward(periods: 7, periodsPerYear: 2);
        double[] first = [0.1, 0.1, 0, 0, 0.01, 0.02, 0.03], second = [0, 0, 0.2, 0.2, 0.04, 0.05, 0.06];
        walk.Add(new ConfigurationSeries(0, first, first, new double[7]));
        walk.Add(new ConfigurationSeries(1, [.. second.Select(net => net + 0.001)], second, new double[7]));
        var returns = await walk.Returns((period, from, to) => Task.FromResult((period, from, to) == (4, 0, 1) ? 0.011 : double.NaN));
        Assert.Equal([0, 0, 0.03, 0.05, 0.06], returns.Select(value => Math.Round(value, 12)));
    }

    [Fact]
    public void ASpreadHasStudentsIntervalAndInterpolatedQuantiles()
    {
        double[] expected = [3, Math.Sqrt(2.5), 3 - (2.776445 * Math.Sqrt(0.5)), 3 + (2.776445 * Math.Sqrt(0.5)), 1, 1.2, 2, 3, 4, 4.8, 5];
        Assert.Equal(expected, Spread.Of([5, 1, 4, 2, 3])!.Values.Select(value => value!.Value), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal([7, null, null, null], Spread.Of([7])!.Values[..4]);
        Assert.Equal(1 / Math.Tan(Math.PI / 2 * 1e-5), Distributions.StudentCritical(1, 1e-5), 0.1);
    }

    [Fact]
    public void PairingOnSeedsSeesWhatTheirSpreadHides()
    {
        double[] best = [0.05, -0.02, 0.01, 0.08, 0.5];
        var behind = Estimate.OfDifference([0.04, -0.031, 0.001, 0.07, double.NaN], best, comparisons: 1)!;
        Assert.Equal((false, -0.01), (behind.IncludesZero, Math.Round(behind.Mean, 12)));
        Assert.True(Estimate.OfDifference([0.01, 0.02, -0.03, 0.08, double.NaN], best, comparisons: 1)!.IncludesZero);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    public void SeedsGiveTheirSpreadHoweverManyThereAre(int copies)
    {
        static BacktestSummary With(double? excess) =>
            new(new(0, 0, 0, 0, 0, 0, 0), new(0, 0, excess, 0, 0, null, 0), new(0, 0, 0, 0, 0, 0, 0), 0, []);
        BacktestSummary[] four = [With(0.04), With(-0.03), With(0.02), With(null)];
        var seeds = new SeedStatistics([.. Enumerable.Repeat(four, copies).SelectMany(each => each)], failed: 1);
        Assert.Equal((4 * copies, 0.5, null), (seeds.Completed, seeds.ShareBeatingBenchmark, seeds.Mean("net_sharpe")));
        Assert.Equal(0.01, seeds.Mean("net_excess_return")!.Value, 1e-15);
        Assert.Equal(0.02, seeds["net_excess_return"]!.Quantiles[3]);
    }
}
