using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Tests.Core.Statistics;

public sealed class StatisticsTests
{
    [Fact]
    public void TheProbabilisticSharpeRatioHasItsWorkedValue() => Assert.Equal(0.9132343, new SharpeEvidence(1.585 / Math.Sqrt(12), 24, -2.448, 10.164).Probabilistic()!.Value, 1e-7);

    [Fact]
    public void TheDeflatedSharpeRatioHasItsWorkedValue() => Assert.Equal(0.9003968, new SharpeEvidence(2.5 / Math.Sqrt(250), 1250, -3, 10)
        .Probabilistic(SharpeEvidence.ExpectedMaximum(100, 0.5 / 250))!.Value, 1e-7);

    [Fact]
    public void KurtosisIsRawNotExcess() => Assert.Equal(1.8, SharpeEvidence.Of([.. Enumerable.Range(0, 1000).Select(i => (double)i)])!.Kurtosis, 1e-3);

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
