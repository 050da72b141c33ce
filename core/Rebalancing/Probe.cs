using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>A short search that only asks whether there is any portfolio. It may end with neither one nor a proof.</summary>
internal static class Probe
{
    /// <summary>Iterations times assets. A period with no portfolio takes some tens of probes, so each does about the same work at any size.</summary>
    private const int Work = 5000;

    public static SearchResult Run(CertifiedSearch search, RebalanceProblem problem) =>
        search.Run(problem.Plain, new SearchBudget(InAll: 1, ToFindOne: Math.Clamp(Work / problem.Section.Count, 12, 60)));
}
