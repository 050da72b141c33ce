using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;

namespace Portfolio.Tests.Core.Backtests;

public sealed class BacktestTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(200, 12, Skill: 0.05));

    [Fact]
    public void AccountingFollowsTheModel()
    {
        // The largest asset must be held, and has no return in the third period.
        var giant = Market.Sections[2].Profile.ByWeight[0];
        var market = Market with { Returns = [.. Market.Returns.Select((earned, t) => earned.Select((value, i) => t == 2 && i == giant ? double.NaN : value).ToArray())] };
        var before = new Dictionary<int, double>();
        foreach (var (t, period) in Run(market, new StrategySettings { TradingCost = 0.01 }).Index())
        {
            var (section, held) = (market.Sections[t], period.Portfolio!.Assets.Zip(period.Portfolio.Weights).ToDictionary());
            var earned = section.Assets.Zip(market.Returns[t].Select(value => double.IsNaN(value) ? 0 : value)).ToDictionary();
            var (gross, turnover) = (held.Sum(pair => pair.Value * earned[pair.Key]), held.Keys.Union(before.Keys).Sum(asset => Math.Abs(held.GetValueOrDefault(asset) - before.GetValueOrDefault(asset))));
            Assert.Equal(t == 0 ? 1 : turnover, period.Turnover, 1e-12);
            Assert.Equal(gross - (0.01 * turnover), period.NetReturn, 1e-14);
            Assert.Equal(section.Assets.Zip(section.Benchmark, (asset, weight) => weight * earned[asset]).Sum(), period.BenchmarkReturn, 1e-14);
            Assert.Equal(t == 2, period.Note.Contains($"'{market.AssetIds[section.Assets[giant]]}' on 2007-03-28", StringComparison.Ordinal));
            before = held.ToDictionary(pair => pair.Key, pair => pair.Value * (1 + earned[pair.Key]) / (1 + gross));
        }
    }

    [Fact]
    public void MetricsHaveTheirWorkedValues()
    {
        var found = Performance.Of(new([0.1, -0.2, 0.25, 0.1], [0.05, -0.1, 0.1, 0], [0.02, 0.02, 0.02, 0.02]), periodsPerYear: 2);
        double[] expected = [0.21, 0.1, 1.1 - Math.Sqrt(1.0395), Math.Sqrt(0.035 / 3 * 2), (1.1 - Math.Sqrt(1.0395)) / Math.Sqrt(0.07 / 3), 0.0425 / Math.Sqrt(0.106875 / 3) * Math.Sqrt(2), 0.2];
        Assert.Equal(expected, found.Values.Select(value => value!.Value), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(0.3, Performance.Of(ReturnSeries.Against([-0.3, 0.1], [0, 0]), 1).MaxDrawdown!.Value, 1e-15);
    }

    [Fact]
    public void UnderARateThatMovesTheSharpeRatioIsOfTheExcessReturns()
    {
        double[] rates = [0.01, 0.05, 0.09];
        // The excess returns are 1%, 2% and 3%, whose standard deviation is 1%.
        Assert.Equal(2 * Math.Sqrt(4), Performance.Of(new([0.02, 0.07, 0.12], rates, rates), periodsPerYear: 4).Sharpe!.Value, 1e-12);
        Assert.Null(Performance.Of(new(rates, rates, rates), periodsPerYear: 4).Sharpe);
    }

    [Fact]
    public void ARatioOverNothingIsEmpty()
    {
        var flat = Performance.Of(ReturnSeries.Against([0.1, 0.1, 0.1], [0.1, 0.1, 0.1]), 12);
        Assert.Equal((0, null, null), (flat.TrackingError, flat.InformationRatio, flat.Sharpe));
        Assert.Null(Performance.Of(ReturnSeries.Against([0.1], [0.2]), 12).TrackingError);
        Assert.Null(Performance.Of(ReturnSeries.Against([-1.002, 0.1], [0, 0]), 12).AnnualReturn);
    }

    [Theory]
    [InlineData("2024-01-04 2024-01-05 2024-01-08 2024-01-09", 252.0)]
    [InlineData("2024-01-05 2024-01-12 2024-01-18 2024-01-26", 52.0)]
    [InlineData("2024-01-05 2024-01-19 2024-02-02", 26.0)]
    [InlineData("2024-01-03 2024-01-31 2024-02-28", 13.0)]
    [InlineData("2023-01-31 2023-02-28 2023-03-31 2023-04-28", 12.0)]
    [InlineData("2023-03-31 2023-06-30 2023-09-29", 4.0)]
    [InlineData("2022-12-30 2023-12-29", 1.0)]
    [InlineData("2024-01-01 2024-02-20 2024-04-10", null)]
    public void PeriodsInAYearFollowFromTheDates(string dates, double? expected) =>
        Assert.Equal(expected, Calendar.PeriodsPerYear([.. dates.Split(' ').Select(date => DateOnly.Parse(date, null))]));

    [Fact]
    public void NoiseHasItsSizeAndIsTheSameForEveryConfigurationOfASeed()
    {
        var raw = Market.Sections[3].Alpha;
        double[] Noise(double size, double lambda, long seed) => [.. new AlphaSignal(Market, new StrategySettings { AlphaNoise = size, Lambda = lambda }, seed).On(3).Zip(raw, (noisy, plain) => (noisy - plain) / size)];
        Assert.Equal(1, Sample.StandardDeviation(Noise(0.5, 5, 1)) / Sample.StandardDeviation(raw), 0.15);
        Assert.Equal(Noise(0.5, 5, 1), Noise(2, 0.1, 1), (a, b) => Math.Abs(a - b) < 1e-15);
        Assert.NotEqual(Noise(0.5, 5, 1), Noise(0.5, 5, 2));
    }

    [Fact]
    public void SmoothingHalvesAnAlphasWeightEachHalfLife()
    {
        var signal = new AlphaSignal(Market, new StrategySettings { AlphaHalfLife = 2 }, 1);
        var asset = Market.Sections[2].Assets[0];
        double Raw(int t) => Market.Sections[t].Alpha[Market.Sections[t].PositionOf(asset)];
        _ = signal.On(5);
        Assert.Equal((Raw(2) + (Math.Sqrt(0.5) * Raw(1)) + (0.5 * Raw(0))) / (1.5 + Math.Sqrt(0.5)), signal.On(2)[0], 1e-17);
    }

    [Fact]
    public void DroppedAssetsAreNeverHeldUnlessTheyMustBe()
    {
        var backtest = new Backtest(Market, SettingText.Given("drop_assets=0.4 min_active_share=off"), seed: 3, Holdings.Cash);
        Assert.InRange(backtest.ProblemOf(new(0, Holdings.Cash)).Excluded!.Count(dropped => dropped), 60, 100);
        foreach (var (t, period) in backtest.Run(new Rebalancer()).Index())
        {
            var (problem, held) =
                (backtest.ProblemOf(new(t, Holdings.Cash)), period.Portfolio!.Assets.Select(Market.Sections[t].PositionOf).ToList());
            Assert.Equal(problem.Section.Profile.ByWeight.Take(2).Where(asset => problem.Excluded![asset]).Order(), held.Where(asset => problem.Excluded![asset]));
        }
    }

    [Fact]
    public void TheGeneratedMarketIsBelievable()
    {
        var market = MarketGenerator.Generate(new MarketRecipe());
        Assert.All(market.Sections, section => Assert.Equal((1, 2, 10, 5), (Math.Round(section.Benchmark.Sum(), 8), section.Benchmark.Count(weight => weight > 0.05), section.Sectors.Names.Length, section.Sizes.Names.Length)));
        Assert.InRange(market.AssetIds.Length, 600, 900);
        Assert.InRange(market.Returns.Zip(market.Sections).Average(pair => MathNet.Numerics.Statistics.Correlation.Pearson(pair.First, pair.Second.Alpha.Take(500))), 0.01, 0.03);
    }

    private static List<PeriodResult> Run(Market market, StrategySettings settings) => [.. new Backtest(market, settings, seed: 1, Holdings.Cash).Run(new Rebalancer())];
}
