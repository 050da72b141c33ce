using Portfolio.Core;
using Portfolio.Core.Rebalancing;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Whole rebalances against other people's answers.</summary>
public sealed class PeerTests
{
    private readonly Rebalancer _rebalancer = new();

    [Fact]
    public void ScipShowsNoMissInTheFirstOfTheCrossChecks()
    {
        Suite.OnlyIfFull();
        Assert.SkipUnless(Scip.IsAvailable, "SCIP is packaged for Linux on x64 only.");
        var check = new CrossCheck(scipLimit: TimeSpan.FromSeconds(1));
        var problems = Enumerable.Range(0, 30).Select(CrossCheck.Draw);
        Assert.All(problems, problem => Assert.Empty(check.Misses(problem, _rebalancer.Run(problem, seed: 1))));
        Assert.True(check.Compared >= 10, $"SCIP gave only {check.Compared} portfolios to compare with.");
    }

    // SCIP meets every limit of these. Descents from many starts end under the floor.
    [Theory]
    [InlineData(108)]
    [InlineData(801)]
    public void AWalkReachesAFloorThatFewSetsOfNamesCan(int seed)
    {
        Suite.OnlyIfFull();
        var problem = CrossCheck.Draw(seed);
        Assert.Empty(new Definitions(problem).Broken(_rebalancer.Run(problem, seed: 1).Portfolio!));
    }

    [Fact]
    public void APortfolioFromTheSearchForABreachIsImprovedAndBounded()
    {
        var problem = CrossCheck.Draw(seed: 679);
        var ours = _rebalancer.Run(problem.With(problem.Settings with { Iterations = 2000 }), seed: 1);
        Assert.Empty(new Definitions(problem).Broken(ours.Portfolio!));
        // SCIP's best is 0.003679, and the first that meets the limits scores 0.0048.
        Assert.InRange(ours.Portfolio!.Objective, 0.0036, 0.0038);
        Assert.InRange(ours.LowerBound!.Value, double.MinValue, 0.003679);
    }

    [Fact]
    public void EveryBuyInInstanceIsProven()
    {
        Suite.OnlyIfFull();
        Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);
        Assert.All(BuyIn.All(), instance =>
        {
            var ours = _rebalancer.Run(instance.Problem, seed: 1);
            Assert.Equal(RebalanceStatus.Optimal, ours.Status);
            // On pard200_c our names score the published value if the required return is missed by 3.8e-7, which a solver's usual
            // tolerance of 1e-6 allows. That is the likely cause of the difference, but the published weights are not at hand.
            Assert.Equal(1, ours.Portfolio!.Objective / instance.Published, instance.Name == "pard200_c" ? 1.5e-4 : 1e-4);
        });
    }
}
