using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Core.Optimisation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Rebalancing;

public sealed class RelaxingTests
{
    private readonly Rebalancer _rebalancer = new();

    [Fact]
    public void NoFewerLimitsWouldDoNorAsFewMovedByLess()
    {
        var several = 0;
        Seeded.Cases(400, random =>
        {
            var problem = SmallProblems.Draw(random, mostAssets: 4);
            problem = problem.With(problem.Settings.Set("min_tracking_error=off"));
            var result = _rebalancer.Run(problem, seed: 1);
            if (result.Status != RebalanceStatus.Relaxed || result.Note.Contains("may be enough", StringComparison.Ordinal))
            {
                return;
            }

            var moves = LimitMove.BrokenBy(result.Portfolio!, problem).ToList();
            var share = 0.97 * moves.Max(move => Math.Abs((move.To / move.From) - 1));
            List<Limit> limits = [.. problem.LimitsOn];
            Assert.DoesNotContain(Subsets(limits, moves.Count - 1), set => HasAPortfolio(problem, set, _ => null));
            Assert.DoesNotContain(Subsets(limits, moves.Count), set => HasAPortfolio(problem, set, limit => Moved(limit, problem, share)));
            several += moves.Count > 1 ? 1 : 0;
        });
        Assert.True(several > 10, $"Only {several} needed several limits to move.");
    }

    [Fact]
    public void AHardLimitIsNeverBroken()
    {
        var (ended, relaxed) = (0, 0);
        Seeded.Cases(600, random =>
        {
            var problem = SmallMandates.Draw(random, mostAssets: 4);
            var hard = problem.LimitsOn.Where(_ => random.Chance(0.4)).Select(limit => limit.Name).ToList();
            var settings = hard.Aggregate(problem.Settings, (result, name) => result.Set($"hard.{name}=true"));
            problem = problem.With(settings with { OnInfeasible = random.OneOf(InfeasiblePolicy.Relax, InfeasiblePolicy.Hold) });
            var result = _rebalancer.Run(problem, seed: 1);
            if (result.Portfolio is { } portfolio)
            {
                Assert.Empty(LimitMove.BrokenBy(portfolio, problem).Select(move => move.Limit.Name).Intersect(hard));
                Assert.Empty(new Definitions(problem).Broken(portfolio).Intersect(hard));
                relaxed += result.Status == RebalanceStatus.Relaxed ? 1 : 0;
            }
            else if (result.Conflict!.IsProven && result.Note.EndsWith("Hard limits are never relaxed.", StringComparison.Ordinal))
            {
                Assert.All(result.Conflict.Limits, limit => Assert.True(limit.IsFixed));
                Assert.False(HasAPortfolio(problem, problem.LimitsOn.Where(limit => !limit.IsFixed), _ => null));
                ended++;
            }
        });
        Assert.True(ended > 20 && relaxed > 20, $"{ended} ended, and {relaxed} were relaxed.");
    }

    [Fact]
    public void AgainstCashOnlyTheLimitsOnSizeAndBetaNeedMove()
    {
        Assert.SkipUnless(SharedData.IsPresent, SharedData.Absent);
        var problem = new RebalanceProblem(SharedData.Sp500.Sections[0], SettingText.Given("benchmark=cash max_weight=0.05"), Holdings.Cash);
        var portfolio = _rebalancer.Run(problem, seed: 1).Portfolio!;
        Assert.Equal(["max_size_active", "max_beta_active"], LimitMove.BrokenBy(portfolio, problem).Select(move => move.Limit.Name));
    }

    private static double? Moved(Limit limit, RebalanceProblem problem, double share)
    {
        var value = limit.ValueIn(problem.Settings)!.Value;
        var distance = limit.Setting.IsWhole ? Math.Floor(share * value) : share * value;
        return limit.IsFloor ? Math.Max(value - distance, 0) : value + distance;
    }

    private static bool HasAPortfolio(RebalanceProblem problem, IEnumerable<Limit> limits, Func<Limit, double?> valueOf)
    {
        var settings = limits.Aggregate(problem.Settings, (result, limit) => limit.With(result, valueOf(limit)));
        return double.IsFinite(new ExhaustiveSearch(problem.Loosened(settings)).Best);
    }

    private static IEnumerable<Limit[]> Subsets(List<Limit> limits, int size) => size == 0 ? [[]] :
        from first in Enumerable.Range(0, limits.Count)
        from rest in Subsets(limits[(first + 1)..], size - 1)
        select (Limit[])[limits[first], .. rest];
}
