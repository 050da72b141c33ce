using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>Short searches that only ask whether there is any portfolio. One may end with neither a portfolio nor a proof.</summary>
/// <remarks>An instance is for the variants of one rebalance, and tries its last proof on each first.</remarks>
internal sealed class Probe(CertifiedSearch search, Refutation? refutation = null)
{
    /// <summary>Iterations times assets. A period with no portfolio takes some tens of probes, so each does about the same work at any size.</summary>
    private const int Work = 5000;

    private const int FewAssets = 70;

    private static readonly int UsualBudget = new StrategySettings().Budget;

    public CertifiedSearch Search => search;

    public SearchResult Run(RebalanceProblem problem)
    {
        var found = search.Run(problem.Plain, new SearchBudget(InAll: 1, ToFindOne: IterationsFor(problem)), refutation);
        refutation = search.Refutation ?? refutation;
        return found;
    }

    // Among few assets the bound guides least, and an iteration costs least. A budget above the usual one raises it in proportion.
    private static int IterationsFor(RebalanceProblem problem)
    {
        var assets = (double)problem.Section.Count;
        var usual = Math.Clamp(Work / assets * Math.Max(FewAssets / assets, 1), 12, 400);
        return (int)(usual * Math.Clamp((double)problem.Settings.Budget / UsualBudget, 1, 100));
    }
}
