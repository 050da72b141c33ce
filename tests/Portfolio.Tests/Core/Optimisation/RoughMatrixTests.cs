using CsCheck;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Risk;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Covariances that are no factor model, on enough assets that branching alone is too slow and the split is redone.</summary>
public sealed class RoughMatrixTests
{
    private const int NodesBeforeANewSplit = 300;

    private static readonly SearchBudget Ample = new(6000, 6000);

    private readonly CertifiedSearch _search = new(new ActiveSetSolver());

    [Theory]
    [InlineData(0)]
    [InlineData(220)]
    public void ANewSplitRulesOutNoPortfolioThatTheFirstFinds(int mostToBranchOn)
    {
        Suite.OnlyIfFull();
        var (search, splitAgain, matched) = (new CertifiedSearch(new ActiveSetSolver(), mostToBranchOn), 0, 0);
        Seeded.Cases(12, random =>
        {
            var problem = Draw(random);
            var (found, rival) = (search.Run(problem.Plain, Ample), _search.Run(WithOneSplit(problem).Plain, Ample));
            Assert.Empty(new Definitions(problem).Broken(found.Best!));
            Assert.True(found.LowerBound <= Math.Min(rival.Best!.Objective, found.Best!.Objective) + 1e-9, $"The bound {found.LowerBound} is too high.");
            matched += problem.Settings.ToBasisPoints(found.Best.Objective - rival.Best.Objective) <= 0.05 ? 1 : 0;
            splitAgain += found.Iterations > NodesBeforeANewSplit ? 1 : 0;
        });
        Assert.True(splitAgain >= 6, $"Only {splitAgain} were split again.");
        // A split with pairs gives one bound, and no branching follows it.
        Assert.True(mostToBranchOn == 0 || matched >= 12, $"Only {matched} were as good.");
    }

    [Fact]
    public void MoreBudgetGivesNoWorsePortfolio() => Seeded.Cases(4, random =>
    {
        var problem = Draw(random);
        int[] budgets = [30, 200, 320, 450, 700, 1500];
        var objectives = Array.ConvertAll(budgets, budget => _search.Run(problem.Plain, new SearchBudget(budget, Ample.ToFindOne)).Best!.Objective);
        Assert.Equal(objectives.OrderDescending(), objectives);
    });

    private static RebalanceProblem Draw(PCG random)
    {
        var (count, days) = (random.Between(30, 40), random.OneOf(50, 120));
        var covariance = new Matrix(count, count);
        for (var day = 0; day < days; day++)
        {
            var market = random.Uniform(-0.3, 0.3);
            double[] returns = [.. Enumerable.Range(0, count).Select(_ => market + random.Uniform(-0.4, 0.4))];
            for (var entry = 0; entry < count * count; entry++)
            {
                var (row, column) = (entry / count, entry % count);
                covariance[row, column] += ((returns[row] * returns[column]) + (row == column ? 0.003 : 0)) / days;
            }
        }

        var names = random.OneOf("max_names=6 min_weight=0.02", "max_names=9 min_weight=0.02", "min_weight=0.11", "max_names=7 min_weight=0.05 max_short=0.2");
        var settings = Markets.Unlimited.Set($"{names} periods_per_year=13 lambda={random.OneOf(0.01, 0.05)} turnover_penalty={random.OneOf(0, 0.003)}");
        var section = SmallProblems.Section(random, count).WithRisk(new FullRisk(covariance));
        return new RebalanceProblem(section, settings, random.Chance(0.5) ? Holdings.Cash : new Holdings([0, 1, 2, 3], [0.25, 0.25, 0.25, 0.25]));
    }

    // A factor model is never split again.
    private static RebalanceProblem WithOneSplit(RebalanceProblem problem)
    {
        var split = problem.Section.Risk.Split;
        return new RebalanceProblem(problem.Section.WithRisk(new FactorRisk(split.Factors, split.Diagonal)), problem.Settings, problem.Holdings);
    }
}
