using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>A limit that a portfolio sits on.</summary>
/// <param name="Limit">Which.</param>
/// <param name="Value">Its setting; 0 where a column gives it.</param>
/// <param name="Cost">In basis points of return: how much better the certified method does with this one limit off. Null when unknown.</param>
internal sealed record BindingLimit(Limit Limit, double Value, double? Cost)
{
    private const double Touching = 1e-7;

    /// <summary>Above this many assets, a search with no limit on names could hold thousands, and take minutes.</summary>
    private const int LargestUniverseWithoutNameLimit = 2000;

    /// <summary>Dearest first. Counts and least weights have no multiplier, so every cost comes from solving again.</summary>
    public static List<BindingLimit> Of(RebalanceProblem problem, Allocation portfolio, Rebalancer rebalancer)
    {
        var settings = problem.Settings;
        var reference = settings.Method == Method.Certified ? portfolio : rebalancer.Certify(problem).Best ?? portfolio;
        return
        [
            .. problem.LimitsOn.Where(Binds)
                .Select(limit => new BindingLimit(limit, limit.ValueIn(settings)!.Value, CostOf(limit)))
                .OrderByDescending(each => each.Cost),
        ];

        bool Binds(Limit limit) => Math.Abs(limit.Excess(settings, portfolio)) <= Touching * Math.Max(1, limit.Unit / 10)
            && !(limit is { IsFloor: true, IsSigned: false } && limit.ValueIn(settings) == 0);

        double? CostOf(Limit limit)
        {
            var without = problem.With(limit.With(settings, null));
            // Turning a limit off can move a forced weight for the worse, and its cost then has no meaning.
            return IsAffordable(without, problem) && rebalancer.Certify(without).Best is { } freed
                && (problem.Plain.Forced.Count == 0 || freed.Objective <= reference.Objective + settings.OptimalityTolerance)
                ? Math.Max(0, settings.ToBasisPoints(reference.Objective - freed.Objective))
                : null;
        }
    }

    /// <summary>Whether a problem with a limit off can be searched in about the time of the original.</summary>
    public static bool IsAffordable(RebalanceProblem without, RebalanceProblem original) =>
        without.Plain.MaxNames <= Math.Max(original.Plain.MaxNames, LargestUniverseWithoutNameLimit);
}
