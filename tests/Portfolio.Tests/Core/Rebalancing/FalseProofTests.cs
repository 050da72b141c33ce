using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Terms;

namespace Portfolio.Tests.Core.Rebalancing;

public sealed class FalseProofTests
{
    private static readonly ProofCheck AsShipped = new(throws: false);

    private readonly RebalanceProblem _problem = new(
        MarketGenerator.Generate(new(30, 1)).Sections[0], Markets.Unlimited.Set("max_names=10"), Holdings.Cash);

    [Theory]
    [InlineData(1e-10, true)]
    [InlineData(1e-5, false)]
    [InlineData(double.PositiveInfinity, false)]
    public void ABoundAboveTheObjectiveIsKeptOnlyWithinRounding(double excess, bool isKept)
    {
        var found = new Rebalancer().Certify(_problem);
        found = found with { LowerBound = found.Best!.Objective + excess };
        var result = Rebalancer.Judged(found, _problem.Settings, AsShipped);
        Assert.Equal(isKept ? RebalanceStatus.Optimal : RebalanceStatus.Feasible, result.Status);
        Assert.Equal(isKept ? found.Best!.Objective : null, result.LowerBound);
        Assert.Equal(!isKept, result.Note.Contains("the proof is dropped", StringComparison.Ordinal));
        Assert.Equal(!isKept, Record.Exception(() => Rebalancer.Judged(found, _problem.Settings, ProofCheck.Usual)) is not null);
    }

    [Fact]
    public void APortfolioRefutesAProofThatThereIsNone()
    {
        var (refuted, search) = (new SearchResult(null, double.PositiveInfinity, 0), new CertifiedSearch(new ActiveSetSolver()));
        var result = new Fallback(_problem, refuted, search, AsShipped).Run();
        Assert.Equal((RebalanceStatus.Feasible, null, null), (result.Status, result.LowerBound, result.Conflict));
        Assert.Contains("the proof is dropped", result.Note, StringComparison.Ordinal);
        Assert.Throws<InvalidOperationException>(new Fallback(_problem, refuted, search, ProofCheck.Usual).Run);
    }
}
