using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Certified.Floor;
using Portfolio.Core.Optimisation.Problems;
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

    [Theory]
    [InlineData("floor", "")]
    [InlineData("trade-limits", "")]
    [InlineData("trade-limits", "max_trades=48")]
    public void TheHardestReferenceFundsAreProvenOnEveryDate(string fund, string changes)
    {
        Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);
        Commands.Require("python3");
        var periods = new Backtest(Funds.MarketOf(fund), Funds.SettingsOf(fund).Set(changes), seed: 1, Holdings.Cash).Run(_rebalancer);
        Assert.Equal(Enumerable.Repeat(RebalanceStatus.Optimal, 26), periods.Select(period => period.Status));
    }

    [Fact]
    public void ImpactsTangentsAreUnderItAndLinearBetweenTheirCrossings() => Seeded.Cases(200, random =>
    {
        var range = new Interval(random.Uniform(-0.05, 0.01), random.Uniform(0.01, 0.05));
        var guess = random.OneOf(range.Lower, range.Nearest(0), random.Uniform(range.Lower, range.Upper));
        var (tangents, bends) = (new double[ImpactTangents.Most], new double[ImpactTangents.Most]);
        var under = new ImpactTangents(guess, range, tangents);
        double[] corners = [.. bends[..under.WriteCrossings(0, bends)].Concat([range.Lower, range.Upper]).Where(range.Contains).Order()];
        Assert.Equal(Math.Pow(Math.Abs(guess), 1.5), under.At(guess), 1e-16);
        for (var i = 1; i < corners.Length; i++)
        {
            var share = random.Uniform(0, 1);
            var mix = (share * under.At(corners[i - 1])) + ((1 - share) * under.At(corners[i]));
            Assert.InRange(mix, 0, Math.Pow(Math.Abs((share * corners[i - 1]) + ((1 - share) * corners[i])), 1.5) + 1e-16);
        }
    });

    private void AssertEveryPeriodIsProven(string pairs) => Seeded.Cases(2, random =>
    {
        var settings = SettingText.Given(pairs);
        var market = MarketGenerator.Generate(new MarketRecipe(200, 8, random.Between(1, 1000))).For(settings);
        var periods = new Backtest(market, settings, seed: 1, Holdings.Cash).Run(_rebalancer).ToList();
        Assert.All(periods, period => Assert.Equal(RebalanceStatus.Optimal, period.Status));
    });
}
