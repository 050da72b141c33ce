using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>Short searches that only ask whether there is any portfolio. One may end with neither a portfolio nor a proof.</summary>
/// <remarks>An instance is for the variants of one rebalance, and tries its last proof on each first.</remarks>
internal sealed class Probe(CertifiedSearch search, Refutation? refutation = null)
{
    /// <summary>Iterations times assets. A period with no portfolio takes some tens of probes, so each does about the same work at any size.</summary>
    private const int Work = 5000;

    public CertifiedSearch Search => search;

    public SearchResult Run(RebalanceProblem problem)
    {
        var budget = new SearchBudget(InAll: 1, ToFindOne: Math.Clamp(Work / problem.Section.Count, 12, 60));
        var found = search.Run(problem.Plain, budget, refutation);
        refutation = search.Refutation ?? refutation;
        return found;
    }
}
