using Portfolio.Core.Statistics;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Statistics;

public sealed class LuckTests
{
    private const int Periods = 130;

    private static readonly NoiseSweep Noise = new(Periods, Configurations: 12);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void FatTailedNoiseIsSeldomSignificant(int seeds)
    {
        Suite.OnlyIfFull();
        var sweep = Noise with { Seeds = seeds, SeedShare = seeds > 1 ? 0.3 : 0 };
        Assert.InRange(Enumerable.Range(0, 1000).Count(seed => Test(sweep.Draw(seed)).PValue < 0.05), 1, 70);
    }

    [Fact]
    public void HopelessConfigurationsAndDuplicatesMoveNothing() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        var sweep = Noise with { Skill = number => number < 12 ? 1.5 : -8 };
        var (trials, more) = (sweep.Draw(seed), (sweep with { Configurations = 40 }).Draw(seed));
        var copies = trials.SelectMany(trial => Enumerable.Repeat(trial, 3)).ToList();
        double[] statistics = [.. copies.Select(trial => trial.Statistic)];
        var ofCopies = Stepdown.AdjustedPValues(statistics, new StationaryBootstrap(Periods), (trial, batch, series) =>
        {
            series.Clear();
            copies[trial].Active.AddTo(series, batch, 1);
        });
        Assert.Equal(Test(trials).PValue, Test(more).PValue, 0.002);
        Assert.Equal(Test(trials).PValue, ofCopies.Min());
    });

    [Fact]
    public void OneTrialsPValueIsAboutThatOfStudentsTest() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        var trials = new NoiseSweep(2000, 1) { Freedom = 100, Skill = _ => 2 }.Draw(seed);
        var expected = trials[0].Statistic > 0 ? 1 - MathNet.Numerics.Distributions.Normal.CDF(0, 1, trials[0].Statistic) : 1;
        Assert.Equal(expected, LuckTest.Of(trials, 2000)!.PValue, 0.03);
    });

    [Fact]
    public void SkilfulConfigurationsAreFoundAndTheRestLeaveTheConfidenceSet()
    {
        var test = Test((Noise with { Skill = number => number < 2 ? 6 : 0 }).Draw(1));
        Assert.Equal([0, 1], test.Adjusted.Where(each => each.Value < 0.05).Select(each => each.Key));
        Assert.Equal([0, 1], test.ConfidenceSet.Order());
    }

    [Fact]
    public void OneHopelessConfigurationDoesNotKeepTheRestInTheConfidenceSet()
    {
        var sweep = new NoiseSweep(Periods, 80) { Skill = number => number == 0 ? 6 : number == 79 ? -1000 : 0, Correlation = 0.9999 };
        Assert.Equal([0], Test(sweep.Draw(1)).ConfidenceSet);
    }

    [Fact]
    public void SeedsDoNotAverageTheirNoiseAway()
    {
        // The mean of these seeds has a t statistic of about 5, and each of them has 1.
        var trials = new NoiseSweep(Periods, 1) { Seeds = 25, SeedShare = 1, Skill = _ => 1 }.Draw(1);
        Assert.InRange(Test(trials).PValue, 0.08, 0.3);
    }

    [Theory]
    [InlineData(12, 0.13)]
    [InlineData(36, 0.07)]
    [InlineData(130, 0.04)]
    public void DrawsAreWidenedAsTheDocsSay(int periods, double share) =>
        Assert.Equal(1 + share, new StationaryBootstrap(periods).Widening, 0.005);

    [Fact]
    public void TooFewPeriodsGiveNoTest() => Assert.Null(LuckTest.Of(new NoiseSweep(11, 2).Draw(1), 11));

    private static LuckTest Test(List<Trial> trials) => LuckTest.Of(trials, Periods)!;
}
