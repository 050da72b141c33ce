using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Core.Optimisation.Published;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class PublishedSearchTests
{
    private static readonly Market Market = MarketGenerator.Generate(new MarketRecipe(300, 2, Skill: 0.05));
    private static readonly StrategySettings Paper = new() { Method = Method.Published, Iterations = 150 };

    [Theory]
    [InlineData(0.01)]
    [InlineData(5)]
    [InlineData(5000)]
    public void KeepsThePapersRulesFromAnyLambda(double lambda)
    {
        var problem = new RebalanceProblem(Market.Sections[0], Paper.Set($"lambda={lambda} max_tracking_error=0.06"), Holdings.Cash);
        var best = Run(problem).Best!;
        Assert.Empty(new Definitions(problem).Broken(best));
        Assert.True(best.Assets.Sum(asset => problem.Section.Benchmark[asset]) <= 0.4 + 1e-9);
        Assert.Subset(best.Assets.ToHashSet(), problem.Section.Profile.ByWeight.Take(2).ToHashSet());
        Assert.True(best.Objective > new Rebalancer().Certify(problem).LowerBound);
    }

    [Fact]
    public void PricingByMarginalEffectBeatsDrawingInProportionWhichBeatsChance()
    {
        double[] means = [.. new[] { EnteringRule.Best, EnteringRule.Proportional, EnteringRule.Uniform }.Select(rule =>
            Enumerable.Range(1, 10).Average(seed => Run(new RebalanceProblem(Market.Sections[0], Paper with { Entering = rule, Iterations = 3 }, Holdings.Cash), seed).Best!.Objective))];
        Assert.True(means[0] < means[1] && means[1] < means[2], string.Join(' ', means));
    }

    [Fact]
    public void ItStartsFromTheLastPortfolioUnlessToldToStartAfresh()
    {
        var last = new Backtest(Market, Paper, 1, Holdings.Cash).Run(new Rebalancer()).First().Portfolio!;
        int Kept(StartRule start) => Run(new RebalanceProblem(Market.Sections[0], Paper.Set($"start={start} iterations=1 min_tracking_error=off min_active_share=off"), last)).Best!.Assets.Intersect(last.Assets).Count();
        Assert.Equal(last.Assets.Length, Kept(StartRule.Previous));
        Assert.InRange(Kept(StartRule.Fresh), 2, 35);
    }

    [Fact]
    public void TheStartingLambdaSteersAndTheOtherJudges()
    {
        var free = Paper.Set("min_tracking_error=off max_tracking_error=off iterations=1");
        var (apart, alone) = (new RebalanceProblem(Market.Sections[0], free with { StartLambda = 0.5 }, Holdings.Cash), new RebalanceProblem(Market.Sections[0], free with { Lambda = 0.5 }, Holdings.Cash));
        var found = Run(apart).Best!;
        Assert.Equal(Run(alone).Best!.Weights, found.Weights, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(new Definitions(apart).Objective(found), found.Objective, 1e-12);
    }

    [Fact]
    public void ATimeLimitStopsItByTheClock()
    {
        var problem = new RebalanceProblem(Market.Sections[0], Paper.Set("min_tracking_error=off") with { Iterations = null, TimeLimit = 1500 }, Holdings.Cash);
        Assert.Equal(1500, Run(problem, clock: new SecondEachLook()).Iterations);
    }

    [Fact]
    public void AMissingOsqpLibraryIsExplained()
    {
        var message = Assert.Throws<InputException>(() => new OsqpLibrary("no-such-library.so")).Message;
        Assert.All(["no-such-library.so", "OSQP_LIBRARY", "osqp.org"], part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    [Fact]
    public void OsqpSolvesMastersAsOurSolverDoes()
    {
        Commands.RequireSolver("osqp");
        var (ours, solved) = (new ActiveSetSolver(), 0);
        using var theirs = new OsqpSolver(OsqpLibrary.Shared, OsqpBudget.Endless);
        Seeded.Cases(60, random =>
        {
            var (first, second) = (new RandomQp(new CsCheck.PCG(1, random.State), ours), new RandomQp(new CsCheck.PCG(1, random.State), theirs));
            for (var change = 0; change < 3; change++, first.Change(), second.Change())
            {
                var (expected, actual) = (ours.Solve(), theirs.Solve());
                Assert.True(actual == expected || actual == QpStatus.Stalled);
                solved += actual == QpStatus.Optimal ? 1 : 0;
                Assert.True(actual != QpStatus.Optimal || Math.Abs(first.Objective(ours.Values.ToArray()) - second.Objective(theirs.Values.ToArray())) < 1e-6);
            }
        });
        Assert.True(solved > 60);
    }

    [Theory]
    [InlineData("published")]
    [InlineData("certified")]
    public void EitherMethodRunsOnOsqp(string method)
    {
        Commands.RequireSolver("osqp");
        var problem = new RebalanceProblem(Market.Sections[0], Paper.Apply([new("method", method), new("iterations", "30")]), Holdings.Cash);
        var (ours, theirs) = (new Rebalancer().Run(problem, seed: 1), new Rebalancer().Run(problem.With(problem.Settings with { QpSolver = QpSolverKind.Osqp }), seed: 1));
        Assert.Equal((ours.Status, ""), (theirs.Status, theirs.Note));
        Assert.Equal(ours.Portfolio!.Objective, theirs.Portfolio!.Objective, problem.Settings.OptimalityTolerance);
    }

    [Theory]
    [InlineData("published")]
    [InlineData("certified")]
    public void EitherMethodEndsWhenOsqpHasUsedUpItsWork(string method)
    {
        Commands.RequireSolver("osqp");
        var problem = new RebalanceProblem(Market.Sections[0], Paper.Set("lambda=0.01 max_names=55"), Holdings.Cash);
        var (budget, endless) = (new OsqpBudget(work: 5_000_000), new SearchBudget(int.MaxValue, int.MaxValue));
        using var solver = new OsqpSolver(OsqpLibrary.Shared, budget);
        var found = method == "certified"
            ? new CertifiedSearch(solver).Run(problem.Plain, endless)
            : new PublishedSearch(solver, TimeProvider.System).Run(problem.Plain, problem.Settings.Published, endless, seed: 1);
        Assert.True(budget.IsSpent);
        Assert.InRange(found.Iterations, 1, 1000);
        Assert.False(found.LowerBound > new Rebalancer().Certify(problem).Best!.Objective);
    }

    private static SearchResult Run(RebalanceProblem problem, long seed = 1, TimeProvider? clock = null) =>
        new PublishedSearch(new ActiveSetSolver(), clock ?? TimeProvider.System).Run(problem.Plain, problem.Settings.Published, problem.Settings.SearchBudget, seed);

    private sealed class SecondEachLook : TimeProvider
    {
        private long _seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => _seconds++;
    }
}
