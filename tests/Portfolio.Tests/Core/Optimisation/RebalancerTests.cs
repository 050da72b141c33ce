using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class RebalancerTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(200, 4, Skill: 0.05));
    private static readonly StrategySettings Hard = SettingText.Given("lambda=0.1 min_names=20 max_names=30 min_tracking_error=off");

    private readonly Rebalancer _rebalancer = new();

    [Theory]
    [InlineData("certified")]
    [InlineData("published")]
    public void MoreIterationsNeverGiveAWorsePortfolio(string method)
    {
        foreach (var settings in new[] { new StrategySettings(), Hard, new StrategySettings { Lambda = 0.01, TurnoverPenalty = 0.5 } })
        {
            foreach (var problem in new[] { From(Holdings.Cash, settings), From(Earlier(settings), settings) })
            {
                int[] budgets = [1, 2, 3, 5, 9, 20, 60, 200];
                var results = budgets.Select(budget => _rebalancer.Run(problem.With(settings.Apply([new("method", method), new("iterations", $"{budget}")])), seed: 1)).ToList();
                Assert.All(results, result => Assert.True(result.Status is RebalanceStatus.Optimal or RebalanceStatus.Feasible));
                Assert.Equal(results.Select(result => result.Portfolio!.Objective).OrderDescending(), results.Select(result => result.Portfolio!.Objective));
            }
        }
    }

    [Fact]
    public void AGapEndsTheSearchSoonerAndLeavesOptimalItsMeaning()
    {
        var (whole, early) = (_rebalancer.Run(From(Holdings.Cash, Hard), seed: 1), _rebalancer.Run(From(Holdings.Cash, Hard.Set("gap=5")), seed: 1));
        Assert.Equal((RebalanceStatus.Optimal, RebalanceStatus.Feasible), (whole.Status, early.Status));
        Assert.InRange(Hard.ToBasisPoints(early.Portfolio!.Objective - early.LowerBound!.Value), 0.01, 5);
        Assert.True(early.Iterations < whole.Iterations && early.LowerBound <= whole.Portfolio!.Objective);
    }

    [Fact]
    public void NoResultDependsOnWhatTheRebalancerDidBefore() => Seeded.Cases(150, random =>
    {
        var problem = WithEitherMethod(random, random.OneOf(6, 20, 60), iterations: 40);
        var (used, fresh) = (_rebalancer.Run(problem, seed: 1), new Rebalancer().Run(problem, seed: 1));
        Assert.Equal((fresh.Status, fresh.LowerBound, fresh.Note), (used.Status, used.LowerBound, used.Note));
        Assert.Equal(fresh.Portfolio!.Weights, used.Portfolio!.Weights);
    });

    [Fact]
    public void EveryStatusTellsTheTruth() => Seeded.Cases(Suite.Share(800), random =>
    {
        var problem = WithEitherMethod(random, mostAssets: 10, iterations: 50);
        problem = problem.With(problem.Settings with { OnInfeasible = random.OneOf(InfeasiblePolicy.Relax, InfeasiblePolicy.Hold) });
        var result = _rebalancer.Run(problem, seed: 1);
        var broken = new Definitions(problem).Broken(result.Portfolio!);
        Assert.DoesNotContain("budget", broken);
        Assert.True(result.Status == RebalanceStatus.Held || (result.Status == RebalanceStatus.Relaxed) == (broken.Count > 0), $"{result.Status}, breaking {string.Join(' ', broken)}.");
        Assert.All(
            broken.Where(limit => limit != "weights" || problem.Excluded is null),
            limit => Assert.Matches($"({(limit == "weights" ? "_weight|no_buy|no_sell|participation|min_trade|max_short" : limit)}) by ", result.Note));
        var isProven = result.Portfolio!.Objective - result.LowerBound <= problem.Settings.OptimalityTolerance;
        Assert.Equal(result.Status == RebalanceStatus.Optimal, isProven && result.Status != RebalanceStatus.Relaxed);
    });

    [Fact]
    public void AConflictIsNamedWithItsSumAndItsWaysOut()
    {
        var problem = From(Holdings.Cash, Hard.Set("max_active_weight=0.01 min_active_share=off on_infeasible=fail"));
        var result = _rebalancer.Run(problem, seed: 1);
        Assert.Equal((RebalanceStatus.Infeasible, null, true), (result.Status, result.Portfolio, result.Conflict!.IsProven));
        Assert.Equal(["max_names", "max_active_weight"], result.Conflict.Limits.Select(limit => limit.Name));
        Assert.Contains("30 names, each at most 1% above its benchmark weight, cannot sum to 1", result.Note, StringComparison.Ordinal);

        var ways = _rebalancer.WaysOut(problem, result.Conflict);
        Assert.Equal(2, ways.Count);
        foreach (var move in ways)
        {
            Assert.NotNull(_rebalancer.Run(problem.With(move.Limit.With(problem.Settings, move.Rounded)), seed: 1).Portfolio);
            Assert.Null(_rebalancer.Run(problem.With(move.Limit.With(problem.Settings, move.From + (0.9 * (move.To - move.From)))), seed: 1).Portfolio);
        }
    }

    [Fact]
    public void RelaxedBreaksOneLimitAsLittleAsItCan()
    {
        // Only the cap is on, so the least breach is the least tracking error that so few names can have.
        var few = Markets.Unlimited.Set("max_names=10 lambda=1e-6 iterations=3000");
        var least = _rebalancer.Run(From(Holdings.Cash, few), seed: 1).Portfolio!.Measures.TrackingError;
        var result = _rebalancer.Run(From(Holdings.Cash, few.Set("max_tracking_error", 0.97 * least) with { Lambda = 5, Iterations = null }), seed: 1);
        Assert.Equal(RebalanceStatus.Relaxed, result.Status);
        Assert.True(result.Portfolio!.Measures.Names == 10 && result.Portfolio.Measures.TrackingError < 1.005 * least, result.Note);
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.092, false)]
    public void AFloorOutOfReachIsCalledProvenOnlyWhenItIs(double floor, bool isProven)
    {
        var result = _rebalancer.Run(From(Holdings.Cash, SettingText.Given($"min_tracking_error={floor} max_tracking_error=off")), seed: 1);
        Assert.Equal((RebalanceStatus.Relaxed, isProven), (result.Status, result.Conflict!.IsProven));
        Assert.Contains(isProven ? "It is proven" : "has not proven", result.Note, StringComparison.Ordinal);
        Assert.EndsWith("A smaller breach may be enough.", result.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void AWeightWithinReachIsNotExcusedByTheForcedOne()
    {
        // It can trade to neither 0 nor the least weight. Its forced weight is the one near 0, but the sum needs the other.
        var section = SmallProblems.Section(new CsCheck.PCG(1, 1), 3).With(new Dictionary<string, Column> { ["volume"] = new([0.03, 0.03, 0.03, 0]) });
        var settings = Markets.Unlimited.Set("min_weight=0.13 fund_size=1 max_participation=1");
        var result = _rebalancer.Run(new RebalanceProblem(section, settings, new Holdings([0, 1, 2], [0.06, 0.445, 0.445])), seed: 1);
        Assert.Equal(RebalanceStatus.Relaxed, result.Status);
    }

    [Fact]
    public void HeldKeepsWhatIsLeftOfThePortfolioScaledToOne()
    {
        var section = Market.Sections[1];
        var result = _rebalancer.Run(new RebalanceProblem(section, Hard.Set("max_active_weight=0.001 on_infeasible=hold"), new Holdings([-1, section.Assets[3], section.Assets[7]], [0.2, 0.2, 0.6])), seed: 1);
        Assert.Equal(RebalanceStatus.Held, result.Status);
        Assert.Equal([3, 7], result.Portfolio!.Assets);
        Assert.Equal([0.25, 0.75], result.Portfolio.Weights.Select(weight => Math.Round(weight, 14)));
        Assert.Equal(0.4, result.Portfolio.Measures.Turnover, 1e-14);
    }

    [Theory]
    [InlineData("certified")]
    [InlineData("published")]
    public void ATurnoverCapBindsButNotFromCash(string method)
    {
        var settings = SettingText.Given($"turnover_penalty=0 max_turnover=0.2 method={method}");
        Assert.Equal(1, _rebalancer.Run(From(Holdings.Cash, settings), seed: 1).Portfolio!.Measures.Turnover, 1e-9);
        var result = _rebalancer.Run(From(Earlier(settings), settings), seed: 1);
        Assert.Equal((method == "certified" ? RebalanceStatus.Optimal : RebalanceStatus.Feasible, ""), (result.Status, result.Note));
        Assert.Equal(0.2, result.Portfolio!.Measures.Turnover, 1e-8);
    }

    [Fact]
    public void ABindingLimitCostsWhatTurningItOffGains()
    {
        var problem = From(Holdings.Cash, SettingText.Given("max_active_weight=0.03"));
        var portfolio = _rebalancer.Run(problem, seed: 1).Portfolio!;
        var binding = BindingLimit.Of(problem, portfolio, _rebalancer);
        var freed = _rebalancer.Run(problem.With(problem.Settings.Set("max_active_weight=off")), seed: 1).Portfolio!;
        Assert.Equal(1e4 * (portfolio.Objective - freed.Objective) / 5, binding.Single(each => each.Limit.Name == "max_active_weight").Cost!.Value, 1e-9);
        Assert.DoesNotContain(binding, each => each.Limit.Name == "max_tracking_error");
    }

    private static RebalanceProblem From(Holdings holdings, StrategySettings settings) => new(Market.Sections[1], settings, holdings);

    private static RebalanceProblem WithEitherMethod(CsCheck.PCG random, int mostAssets, int iterations)
    {
        var problem = random.Chance(0.5) ? SmallProblems.Draw(random, mostAssets) : SmallMandates.Draw(random, mostAssets);
        var certified = problem.Settings with { Iterations = iterations };
        var published = certified with { Method = Method.Published };
        return problem.With(random.Chance(0.5) && TermCatalog.Check(published) is null ? published : certified);
    }

    private Holdings Earlier(StrategySettings settings)
    {
        var backtest = new Backtest(Market, settings, 1, Holdings.Cash);
        return backtest.After(0, backtest.Run(_rebalancer).First()).Holdings;
    }
}
