using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Storage;
using Portfolio.Core.Terms;

namespace Portfolio.Tests.Core.Terms;

public sealed class FundRuleTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(60, 9, Skill: 0.05));
    private static readonly StrategySettings Loose = Markets.Unlimited.Set("lambda=25 max_names=25 min_weight=0.005 periods_per_year=13");

    [Theory]
    [InlineData("max_large_total=0.4 method=published", "method published cannot take max_large_total")]
    [InlineData("max_names.sector=4 method=published", "method published cannot take max_names.sector")]
    [InlineData("trade_fee=5 fund_size=1e6 method=published", "method published cannot take trade_fee")]
    [InlineData("trade_fee=5", "trade_fee needs fund_size")]
    [InlineData("fund_growth=true", "fund_growth needs fund_size")]
    [InlineData("fund_growth=maybe", "must be true or false")]
    [InlineData("flow=-1", "above -1")]
    [InlineData("flow=volume", "It must be a number, above -1")]
    [InlineData("flow=spread", "It must have one for each date")]
    [InlineData("horizon=3 blend.value=1 persistence.alpha=0.9", "horizon 3 needs persistence.value")]
    [InlineData("persistence.alpha=soon", "It may also be auto")]
    [InlineData("persistence.alpah=0.5", "no such column")]
    [InlineData("min_names.sector=3 max_names.sector=2", "min_names.sector 3 is above max_names.sector 2")]
    [InlineData("max_names.volume=3", "needs groups")]
    [InlineData("max_names.sector.Tech=3", "names the group 'Tech'")]
    [InlineData("hard.lambda=true", "lambda is not a limit")]
    [InlineData("hard.max_wieght=true", "max_weight")]
    public void WhatCannotBeMetIsRefusedByName(string settings, string message)
    {
        var refusal = Assert.Throws<InputException>(() => new Strategy(Loose.Set(settings)).Backtest(new DataSet(Market, [])));
        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AUcitsFundSitsOnTheThresholdAndKeepsItsRule()
    {
        static double Large(PeriodResult period) => period.Portfolio!.Weights.Where(weight => weight > 0.05 + 1e-9).Sum();

        Assert.Contains(Run("max_weight=0.1"), period => Large(period) > 0.6);
        var periods = Run("max_weight=0.1 max_large_total=0.4");
        Assert.All(periods, period => Assert.True(period.Status == RebalanceStatus.Optimal && Large(period) <= 0.4 + 1e-7));
        Assert.Contains(periods, period => period.Portfolio!.Weights.Contains(0.05));
    }

    [Fact]
    public void AFeeIsChargedForEachTradeFromCashToo()
    {
        var first = Run("trade_fee=50 fund_size=1e6")[0];
        Assert.Equal(first.Names * 50 / 1e6, first.Cost, 1e-15);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void FlowsDiluteTheHoldingsAtARebalanceAndTheFundGrows(int every)
    {
        var settings = Loose.Set($"flow=0.1 fund_growth=true fund_size=1e8 rebalance_every={every}");
        var backtest = new Backtest(Market, settings, 1, Holdings.Cash);
        var periods = backtest.Run(new Rebalancer()).ToList();
        Assert.Equal(1e8, periods[0].FundSize);
        for (var t = 1; t < periods.Count; t++)
        {
            var inflow = t % every == 0 ? Math.Pow(1.1, every) : 1;
            Assert.Equal(1 / inflow, backtest.After(t - 1, periods[t - 1]).Holdings.Weights.Sum(), 1e-9);
            Assert.Equal((1 + periods[t - 1].NetReturn) * inflow, (periods[t].FundSize / periods[t - 1].FundSize)!.Value, 1e-12);
            Assert.Equal(0, periods[t].Cash);
        }
    }

    [Fact]
    public void AGrowingFundGoesOnFromAnyStoredPeriod()
    {
        const string Settings = "flow=-0.05 fund_growth=true fund_size=1e9 impact=1 trade_fee=1000 horizon=3 persistence.alpha=auto";
        var whole = Run(Settings);
        var stored = ResultCodec.ReadPeriods(ResultCodec.WriteFigures(whole), ResultCodec.WriteWeights(whole));
        for (var done = 1; done < whole.Count; done++)
        {
            var next = BacktestOf(Settings, Market).Run(new Rebalancer(), done, stored[done - 1]).First();
            Assert.Equal(whole[done] with { Portfolio = null }, next with { Portfolio = null });
        }
    }

    [Fact]
    public void PersistenceIsEstimatedFromEarlierDatesAlone()
    {
        // The generator's alpha keeps 0.9 of itself.
        var (market, other) = (MarketGenerator.Generate(new(300, 20)), MarketGenerator.Generate(new(300, 20, Seed: 2)));
        var estimate = new PersistenceEstimate(market, Loose, "alpha");
        Assert.Equal(0.9, estimate.Before(19), 0.02);
        Assert.Equal((0, 0), (estimate.Before(0), estimate.Before(1)));

        var spliced = market with { Sections = [.. market.Sections[..7], .. other.Sections[7..]] };
        Assert.Equal(estimate.Before(7), new PersistenceEstimate(spliced, Loose, "alpha").Before(7));
        Assert.NotEqual(estimate.Before(8), new PersistenceEstimate(spliced, Loose, "alpha").Before(8));

        var left = (1 + estimate.Before(7)) / 2;
        var alpha = new AlphaSignal(market, Loose.Set("horizon=2 persistence.alpha=auto"), seed: 1).On(7);
        Assert.Equal(market.Sections[7].Alpha.Select(value => left * value), alpha);
    }

    [Theory]
    [InlineData("max_names.Credit_Rating.A+", true)]
    [InlineData("max_names.creditrating.A-", false)]
    [InlineData("max_names.creditrating.A", false)]
    public void AHardLimitMatchesItsColumnLooselyAndItsLabelExactly(string limit, bool isHard) =>
        Assert.Equal(isHard, HardLimits.Include(SettingCatalog.Find(limit), Loose.Set("hard.max_names.creditrating.A+=true")));

    [Fact]
    public void ANoteNamesAHardLimitThatAnotherWinsOver()
    {
        const string Settings = "max_names=60 max_active_weight=0.02 hard.max_active_weight=true";
        Assert.Contains("wins over max_active_weight by", Run($"{Settings} max_weight=0.03")[0].Note, StringComparison.Ordinal);
        Assert.Empty(Run(Settings)[0].Note);
    }

    [Theory]
    [InlineData("flow=1000 fund_size=1e18")]
    [InlineData("flow=-0.5 fund_size=1e-8")]
    public void AFundThatGrowsOutOfAllMeasureEnds(string settings) => Assert.Contains(
        "have taken fund_size to", Assert.Throws<BacktestEndedException>(() => Run($"fund_growth=true {settings}")).Message,
        StringComparison.Ordinal);

    [Fact]
    public void AProbeDoesNotScaleTheSignalsAgain()
    {
        var problem = new RebalanceProblem(Market.Sections[0], Loose.Set("horizon=2 persistence.alpha=0"), Holdings.Cash);
        Assert.Equal(Market.Sections[0].Alpha.Select(value => value / 2), problem.Loosened(problem.Settings).Plain.Alpha);
    }

    private static Backtest BacktestOf(string settings, Market market) =>
        new(market.For(Loose.Set(settings)), Loose.Set(settings), 1, Holdings.Cash);

    private static List<PeriodResult> Run(string settings) => [.. BacktestOf(settings, Market).Run(new Rebalancer())];
}
