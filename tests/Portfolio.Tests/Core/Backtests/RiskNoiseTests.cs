using MathNet.Numerics.Statistics;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Risk;

namespace Portfolio.Tests.Core.Backtests;

public sealed class RiskNoiseTests
{
    private const string Limits = "min_names=10 max_names=20 max_active_weight=off min_active_share=off min_tracking_error=off";

    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(60, 4, Skill: 0.05));

    [Fact]
    public void EachAssetHasOneLognormalDrawWhoseMeanIsOne()
    {
        var market = MarketGenerator.Generate(new MarketRecipe(5000, 2));
        var (first, later) = (Scales(market, 0, 0.5, seed: 1), Scales(market, 2, 0.5, seed: 1));
        Assert.Equal(1, first.Values.Mean(), 0.02);
        Assert.Equal(0.5, first.Values.Select(scale => Math.Log(scale)).StandardDeviation(), 0.02);
        Assert.All(first.Keys.Intersect(later.Keys), asset => Assert.Equal(first[asset], later[asset], 1e-12));
        var (smaller, other) = (Scales(market, 0, 0.1, seed: 1), Scales(market, 0, 0.5, seed: 2));
        Assert.All(first, each => Assert.Equal((Math.Log(each.Value) + 0.125) / 0.5, (Math.Log(smaller[each.Key]) + 0.005) / 0.1, 1e-10));
        Assert.InRange(Correlation.Pearson(first.Values, other.Values), -0.05, 0.05);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ItSolvesAsADataSetWithThoseVolatilitiesWould(bool isFull)
    {
        var market = isFull ? Market.AsFullMatrices() : Market;
        var sections = market.Sections.Select((section, date) => Rescaled(section, Scales(market, date, 0.4, 7)));
        var scaled = market with { Sections = [.. sections] };
        var (noisy, expected) = (Run(market, "risk_noise=0.4"), Run(scaled, ""));
        Assert.All(noisy.Zip(expected), pair =>
        {
            Assert.Equal(RebalanceStatus.Optimal, pair.First.Status);
            Assert.Equal(pair.Second.Objective, pair.First.Objective, 1e-5);
            Assert.Equal(pair.Second.TrackingError, pair.First.TrackingError, 1e-4);
        });
        Assert.NotEqual(Run(market, "")[0].Objective, noisy[0].Objective, 1e-4);
    }

    [Fact]
    public void ImpactIsChargedByTheTrueVolatility()
    {
        var market = Market with { Sections = Array.ConvertAll(Market.Sections, WithVolumes) };
        var first = Run(market, "risk_noise=0.5 impact=1 fund_size=1e8")[0];
        var expected = first.Portfolio!.Assets.Zip(first.Portfolio.Weights, (asset, weight) =>
            Math.Sqrt(market.Sections[0].Risk.VarianceOf(market.Sections[0].PositionOf(asset)) / 252 * 10) * Math.Pow(weight, 1.5));
        Assert.Equal(expected.Sum(), first.Cost, 1e-14);

        static CrossSection WithVolumes(CrossSection section) =>
            section.With(new Dictionary<string, Column> { ["volume"] = new([.. Enumerable.Repeat(1e7, section.Width)]) });
    }

    private static List<PeriodResult> Run(Market market, string settings) =>
        [.. new Backtest(market, SettingText.Given($"{Limits} {settings}"), seed: 7, Holdings.Cash).Run(new Rebalancer())];

    private static Dictionary<int, double> Scales(Market market, int date, double size, long seed)
    {
        var section = market.Sections[date];
        var noisy = new RiskNoise(market, size, seed).On(section);
        return section.Assets.Index().ToDictionary(
            each => each.Item, each => Math.Sqrt(noisy.VarianceOf(each.Index) / section.Risk.VarianceOf(each.Index)));
    }

    private static CrossSection Rescaled(CrossSection section, Dictionary<int, double> scales)
    {
        var (matrix, all) = (new Matrix(section.Count, section.Count), Enumerable.Range(0, section.Count).ToArray());
        foreach (var row in all)
        {
            section.Risk.Covariances(row, all, matrix[row]);
            Array.ForEach(all, column => matrix[row, column] *= scales[section.Assets[row]] * scales[section.Assets[column]]);
        }

        return section.WithRisk(new FullRisk(matrix));
    }
}
