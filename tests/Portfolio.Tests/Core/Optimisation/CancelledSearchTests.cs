using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

public sealed class CancelledSearchTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    [Fact]
    public void ARebalancerThatWasCancelledAtAnyStepGivesTheSameAnswersAfterwards()
    {
        var (rebalancer, cancelled) = (new Rebalancer(), 0);
        Seeded.Cases(Suite.Share(40), random =>
        {
            var market = MarketGenerator.Generate(new MarketRecipe(16, 1, random.Next()));
            var drawn = new RandomStrategies(random.Between(0, 1_000_000)).Small();
            var settings = drawn with { Iterations = 40, OnInfeasible = InfeasiblePolicy.Fail };
            var problem = new RebalanceProblem(market.For(settings).Sections[0], settings, Holdings.Cash);
            cancelled += IsCancelledAt(random.Between(1, 12), () => rebalancer.Run(problem, seed: 1)) ? 1 : 0;
            var (expected, actual) = (new Rebalancer().Run(problem, seed: 1), rebalancer.Run(problem, seed: 1));
            Assert.Equal((expected.Status, expected.LowerBound, expected.Note), (actual.Status, actual.LowerBound, actual.Note));
            Assert.Equal(expected.Portfolio?.Weights, actual.Portfolio?.Weights);
        });
        Assert.InRange(cancelled, Suite.Share(10), int.MaxValue);
    }

    [Fact]
    public void AMatrixWhoseSplitWasCancelledIsSplitForTheNextScenario()
    {
        var section = MarketGenerator.Generate(new MarketRecipe(60, 1)).Sections[0];
        var (shared, undisturbed) = (section.AsFullMatrix().Risk, section.AsFullMatrix().Risk);
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => WorkerTurn.Until(CancelAndSplit, stop.Token));
        Assert.Equal(undisturbed.Split.Diagonal, shared.Split.Diagonal);

        object CancelAndSplit()
        {
            stop.Cancel();
            return shared.Split;
        }
    }

    [Fact]
    public void WorkThatIsAlreadyCancelledDoesNotStart() =>
        Assert.Throws<OperationCanceledException>(() => WorkerTurn.Until<int>(() => throw new InvalidOperationException(), Cancelled));

    private static bool IsCancelledAt(int step, Func<Rebalance> solve)
    {
        using var stop = new CancellationTokenSource();
        WorkerTurn.SetForThisThread(CountDown);
        var failure = Record.Exception(() => WorkerTurn.Until(solve, stop.Token));
        WorkerTurn.SetForThisThread(() => TimeSpan.Zero);
        Assert.Equal(stop.IsCancellationRequested ? typeof(OperationCanceledException) : null, failure?.GetType());
        return stop.IsCancellationRequested;

        TimeSpan CountDown()
        {
            if (--step == 0)
            {
                stop.Cancel();
            }

            return TimeSpan.Zero;
        }
    }
}
