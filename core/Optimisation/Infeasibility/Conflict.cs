using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation.Infeasibility;

/// <summary>Limits that leave no portfolio even with all the others off.</summary>
/// <param name="Limits">None of them could be left out.</param>
/// <param name="IsProven">True when a lower bound shows that there is no portfolio; false when the search only failed.</param>
internal sealed record Conflict(IReadOnlyList<Limit> Limits, bool IsProven)
{
    /// <summary>For the many searches that only ask whether there is any portfolio.</summary>
    public static readonly SearchBudget Probe = new(InAll: 1, ToFindOne: 60);

    /// <summary>A deletion filter: turns each limit off in turn, and leaves it off if that does not help.</summary>
    public static Conflict Find(CertifiedSearch search, RebalanceProblem problem, bool isProven)
    {
        var (settings, needed) = (problem.Settings, new List<Limit>());
        // From the last, so that a conflict is told in the plainest limits that make it.
        foreach (var limit in Limit.All.Reverse().Where(limit => limit.ValueIn(problem.Settings) is not null))
        {
            var without = problem.With(limit.With(settings, null));
            var isAffordable = without.MaxNames <= Math.Max(problem.MaxNames, BindingLimit.LargestUniverseWithoutNameLimit);
            if (isAffordable && search.Run(without, Probe) is { Best: null } result && (result.IsProvenInfeasible || !isProven))
            {
                (settings, isProven) = (without.Settings, result.IsProvenInfeasible);
            }
            else
            {
                needed.Insert(0, limit);
            }
        }

        return new Conflict(needed, isProven);
    }

    public string Describe(RebalanceProblem problem)
    {
        var limits = Text.List([.. Limits.Select(limit => $"{limit.Name} {Text.Of(limit.ValueIn(problem.Settings))}")]) + (Limits.Count > 1 ? " together" : "");
        return IsProven
            ? $"It is proven that no portfolio meets {limits}{Arithmetic(problem)}."
            : $"The search found no portfolio that meets {limits}, but has not proven that there is none.";
    }

    // The reason, where it is a sum that a reader can check.
    private string Arithmetic(RebalanceProblem problem)
    {
        var holdable = problem.Section.Profile.ByWeight.Where(problem.MayHold).ToList();
        if (Limits.Contains(Limit.MinNames) && holdable.Count < problem.MinNames)
        {
            return $": only {Text.Count(holdable.Count, "asset")} may be held";
        }

        if (!Limits.Contains(Limit.MaxActiveWeight))
        {
            return "";
        }

        var (required, names, band) = (holdable.Count(problem.MustHold), Math.Min(problem.MaxNames, holdable.Count), Text.Brief(100 * problem.MaxActiveWeight));
        var most = holdable.Take(names).Sum(problem.Upper);
        return required > problem.MaxNames ? $": {required} assets have a benchmark weight above {band}% and must be held"
            : most < 1 ? $": {Text.Count(names, "name")}, each at most {band}% above its benchmark weight, cannot sum to 1 (they reach {Text.Brief(most)})"
            : "";
    }
}
