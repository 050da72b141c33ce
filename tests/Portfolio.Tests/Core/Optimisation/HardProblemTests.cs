using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Kinds of problem on which the bound alone is a poor guide.</summary>
public sealed class HardProblemTests
{
    private const string Costs = "periods_per_year=13 lambda=1 half_spread=spread impact=0.5 fund_size=1e9 turnover_penalty=0.0005";

    private readonly Rebalancer _rebalancer = new();

    [Theory]
    [InlineData(340)]
    [InlineData(679)]
    [InlineData(787)]
    public void SmallProblemsAtAFloorAreProven(int seed) =>
        Assert.Equal(RebalanceStatus.Optimal, _rebalancer.Run(CrossCheck.Draw(seed), seed: 1).Status);

    [Theory]
    [InlineData(16)]
    [InlineData(24)]
    public void GroupsThatDriftPastTheirLimitsAreMendedWithinTheTradesAllowed(int trades) => AssertEveryPeriodIsProven(
        $"{Costs} min_names=60 max_names=120 min_active_share=off min_tracking_error=off max_active_weight=0.03 max_sector_active=0.004 "
        + $"max_size_active=0.01 min_trade=0.001 max_trades={trades} iterations=2000");

    [Fact]
    public void FewNamesInNarrowSectorsAreProven() => AssertEveryPeriodIsProven(
        "lambda=20 min_names=20 max_names=25 max_active_weight=0.04 max_sector_active=0.02 min_active_share=off min_tracking_error=off "
        + "max_tracking_error=off iterations=2000");

    [Fact]
    public void AFloorWithImpactIsProven() => AssertEveryPeriodIsProven(
        $"{Costs} min_names=40 max_names=60 min_weight=0.005 max_active_weight=0.03 min_tracking_error=0.035 iterations=2000");

    private void AssertEveryPeriodIsProven(string pairs) => Seeded.Cases(2, random =>
    {
        var settings = SettingText.Given(pairs);
        var market = MarketGenerator.Generate(new MarketRecipe(200, 8, random.Between(1, 1000))).For(settings);
        var periods = new Backtest(market, settings, seed: 1, Holdings.Cash).Run(_rebalancer).ToList();
        Assert.All(periods, period => Assert.Equal(RebalanceStatus.Optimal, period.Status));
    });
}
