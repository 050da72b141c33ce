using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>Limits that leave no portfolio even with all the others off.</summary>
/// <param name="Limits">A probe found none of them to be spare.</param>
/// <param name="IsProven">True when a lower bound shows that there is no portfolio; false when the search only failed.</param>
internal sealed record Conflict(IReadOnlyList<Limit> Limits, bool IsProven)
{
    public static Conflict Find(Probe probe, RebalanceProblem problem, bool isProven) =>
        Among(problem.LimitsOn, problem.Settings, probe, problem, isProven);

    /// <summary>A deletion filter: turns each limit off in turn, and leaves it off if that does not help.</summary>
    /// <param name="limits">Those to try. Any others that are on stay on.</param>
    /// <param name="settings">The problem's, perhaps with limits off, under which no portfolio was found.</param>
    /// <param name="probe">For this rebalance.</param>
    /// <param name="problem">The rebalance.</param>
    /// <param name="isProven">Whether there is none under those settings.</param>
    public static Conflict Among(IEnumerable<Limit> limits, StrategySettings settings, Probe probe, RebalanceProblem problem, bool isProven)
    {
        var needed = new List<Limit>();
        // From the last, so that a conflict is told in the plainest limits that make it.
        foreach (var limit in limits.Reverse())
        {
            var without = problem.Loosened(limit.With(settings, null));
            var isAffordable = BindingLimit.IsAffordable(without, problem);
            if (isAffordable && probe.Run(without) is { Best: null } result && (result.IsProvenInfeasible || !isProven))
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

    /// <summary>Among the limits that may not move, when no portfolio was found by moving the others.</summary>
    public static Conflict OfFixed(Probe probe, RebalanceProblem problem)
    {
        var settings = problem.LimitsOn.Where(limit => !limit.IsFixed).Aggregate(problem.Settings, (on, limit) => limit.With(on, null));
        var without = problem.Loosened(settings);
        var isProven = BindingLimit.IsAffordable(without, problem) && probe.Run(without).IsProvenInfeasible;
        return Among(problem.LimitsOn.Where(limit => limit.IsFixed), settings, probe, problem, isProven);
    }

    public string Describe(RebalanceProblem problem)
    {
        var limits = Text.List([.. Limits.Select(limit => $"{limit.Name} {limit.Setting.Spell(problem.Settings)}")]) + (Limits.Count > 1 ? " together" : "");
        var reason = Limits.Select(limit => limit.Reason(Limits)).FirstOrDefault(reason => reason is not null);
        var halted = problem.Columns.Section.Halts?.Count(flag => flag > 0) ?? 0;
        limits += halted > 0 ? $"{(Limits.Count == 0 ? "the limits" : "")}, with {Text.Count(halted, "asset")} halted" : "";
        return IsProven
            ? $"It is proven that no portfolio meets {limits}{(reason is null ? "" : $": {reason}")}."
            : $"The search found no portfolio that meets {limits}, but has not proven that there is none.";
    }
}
