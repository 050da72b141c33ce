using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Settings;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class RebalancerTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(200, 4, Skill: 0.05));
    private static readonly StrategySettings Hard = new() { Lambda = 0.1, MinNames = 20, MaxNames = 30, MinTrackingError = null };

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
    public void NoResultDependsOnWhatTheRebalancerDidBefore() => Seeded.Cases(150, random =>
    {
        var problem = SmallProblems.Draw(random, mostAssets: random.OneOf(6, 20, 60));
        problem = problem.With(problem.Settings with { Method = random.OneOf(Method.Certified, Method.Published), Iterations = 40 });
        var (used, fresh) = (_rebalancer.Run(problem, seed: 1), new Rebalancer().Run(problem, seed: 1));
        Assert.Equal((fresh.Status, fresh.LowerBound, fresh.Note), (used.Status, used.LowerBound, used.Note));
        Assert.Equal(fresh.Portfolio!.Weights, used.Portfolio!.Weights);
    });

    [Fact]
    public void EveryStatusTellsTheTruth() => Seeded.Cases(500, random =>
    {
        var problem = SmallProblems.Draw(random, mostAssets: 10);
        problem = problem.With(problem.Settings with { Method = random.OneOf(Method.Certified, Method.Published), OnInfeasible = random.OneOf(InfeasiblePolicy.Relax, InfeasiblePolicy.Hold), Iterations = 50 });
        var result = _rebalancer.Run(problem, seed: 1);
        var broken = Definitions.Broken(problem, Definitions.Dense(problem, result.Portfolio!));
        Assert.DoesNotContain("budget", broken);
        Assert.True(result.Status == RebalanceStatus.Held || (result.Status == RebalanceStatus.Relaxed) == (broken.Count > 0), $"{result.Status}, breaking {string.Join(' ', broken)}.");
        Assert.All(broken.Where(limit => limit != "excluded"), limit => Assert.Contains($"{limit} by ", result.Note, StringComparison.Ordinal));
        Assert.Equal(result.Status == RebalanceStatus.Optimal, result.Portfolio!.Objective - result.LowerBound <= problem.Settings.OptimalityTolerance);
    });

    [Fact]
    public void AConflictIsNamedWithItsSumAndItsWaysOut()
    {
        var problem = From(Holdings.Cash, Hard with { MaxActiveWeight = 0.01, MinActiveShare = null, OnInfeasible = InfeasiblePolicy.Fail });
        var result = _rebalancer.Run(problem, seed: 1);
        Assert.Equal((RebalanceStatus.Infeasible, null, true), (result.Status, result.Portfolio, result.Conflict!.IsProven));
        Assert.Equal([Limit.MaxNames, Limit.MaxActiveWeight], result.Conflict.Limits);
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
        var few = Markets.Unlimited with { MaxNames = 10, Lambda = 1e-6, Iterations = 3000 };
        var least = _rebalancer.Run(From(Holdings.Cash, few), seed: 1).Portfolio!.Measures.TrackingError;
        var result = _rebalancer.Run(From(Holdings.Cash, few with { Lambda = 5, MaxTrackingError = 0.97 * least, Iterations = null }), seed: 1);
        Assert.Equal(RebalanceStatus.Relaxed, result.Status);
        Assert.True(result.Portfolio!.Measures.Names == 10 && result.Portfolio.Measures.TrackingError < 1.005 * least, result.Note);
    }

    [Fact]
    public void AFloorThatTheSearchCannotReachIsNotCalledProven()
    {
        var result = _rebalancer.Run(From(Holdings.Cash, new StrategySettings { MinTrackingError = 0.5, MaxTrackingError = null }), seed: 1);
        Assert.Equal((RebalanceStatus.Relaxed, false), (result.Status, result.Conflict!.IsProven));
        Assert.Contains("has not proven", result.Note, StringComparison.Ordinal);
    }

    [Fact]
    public void HeldKeepsWhatIsLeftOfThePortfolioScaledToOne()
    {
        var section = Market.Sections[1];
        var result = _rebalancer.Run(new RebalanceProblem(section, Hard with { MaxActiveWeight = 0.001, OnInfeasible = InfeasiblePolicy.Hold }, new Holdings([-1, section.Assets[3], section.Assets[7]], [0.2, 0.2, 0.6])), seed: 1);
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
        var settings = new StrategySettings { TurnoverPenalty = 0, MaxTurnover = 0.2 }.Apply([new("method", method)]);
        Assert.Equal(1, _rebalancer.Run(From(Holdings.Cash, settings), seed: 1).Portfolio!.Measures.Turnover, 1e-9);
        var result = _rebalancer.Run(From(Earlier(settings), settings), seed: 1);
        Assert.Equal((method == "certified" ? RebalanceStatus.Optimal : RebalanceStatus.Feasible, ""), (result.Status, result.Note));
        Assert.Equal(0.2, result.Portfolio!.Measures.Turnover, 1e-8);
    }

    [Fact]
    public void ABindingLimitCostsWhatTurningItOffGains()
    {
        var problem = From(Holdings.Cash, new StrategySettings { MaxActiveWeight = 0.03 });
        var portfolio = _rebalancer.Run(problem, seed: 1).Portfolio!;
        var binding = BindingLimit.Of(problem, portfolio, _rebalancer);
        var freed = _rebalancer.Run(problem.With(problem.Settings with { MaxActiveWeight = null }), seed: 1).Portfolio!;
        Assert.Equal(1e4 * (portfolio.Objective - freed.Objective) / 5, binding.Single(each => each.Limit == Limit.MaxActiveWeight).Cost!.Value, 1e-9);
        Assert.DoesNotContain(binding, each => each.Limit == Limit.MaxTrackingError);
    }

    private static RebalanceProblem From(Holdings holdings, StrategySettings settings) => new(Market.Sections[1], settings, holdings);

    private Holdings Earlier(StrategySettings settings) => Backtest.Drift(Market, new Backtest(Market, settings, 1, Holdings.Cash).Step(0, null, _rebalancer).Portfolio!, 0);
}
