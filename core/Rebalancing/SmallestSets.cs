using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>
/// Finds the smallest sets of limits without which there is a portfolio. Any limit from a column outweighs all the others.
/// </summary>
/// <remarks>
/// Such a set has a member of every conflict. So only the smallest sets that meet the known conflicts are tried, and one that
/// fails shows a new conflict among the limits that it left on. This is the implicit hitting set method.
/// </remarks>
internal sealed class SmallestSets
{
    /// <summary>After so many conflicts, all the limits that may move are taken as one set.</summary>
    private const int MostConflicts = 24;

    private readonly Probe _probe;
    private readonly RebalanceProblem _problem;
    private readonly Limit[] _movable;
    private readonly List<Limit[]> _conflicts = [];

    public SmallestSets(Probe probe, RebalanceProblem problem, Conflict first)
    {
        (_probe, _problem, _movable) = (probe, problem, [.. problem.LimitsOn.Where(limit => !limit.IsFixed)]);
        Add(first);
    }

    /// <summary>Whether every smaller set is proven to leave no portfolio.</summary>
    public bool IsCertain { get; private set; } = true;

    /// <summary>All of the least size. Empty when moving every limit that may move is not enough.</summary>
    public List<Limit[]> Find()
    {
        var enough = new List<Limit[]>();
        while (enough is [] && !_conflicts.Exists(conflict => conflict is []))
        {
            if (_conflicts.Count > MostConflicts)
            {
                IsCertain = false;
                return AllAtOnce();
            }

            foreach (var set in HittingSets().Where(set => MissedBy(set) is null))
            {
                if (IsEnough(set, seeksConflict: enough is []))
                {
                    enough.Add(set);
                }
            }
        }

        return enough;
    }

    /// <summary>Records that no portfolio was found by moving a set, although there may be one.</summary>
    public void RuleOut(Limit[] set) => Add(new Conflict([.. _movable.Except(set)], IsProven: false));

    private void Add(Conflict conflict)
    {
        _conflicts.Add([.. conflict.Limits.Where(limit => !limit.IsFixed)]);
        IsCertain &= conflict.IsProven;
    }

    private Limit[]? MissedBy(IEnumerable<Limit> set) => _conflicts.Find(conflict => !conflict.Any(set.Contains));

    private List<Limit[]> AllAtOnce()
    {
        Limit[] numbers = [.. _movable.Where(limit => limit.Column is null)];
        return [MissedBy(numbers) is null ? numbers : _movable];
    }

    private bool IsEnough(Limit[] set, bool seeksConflict)
    {
        var without = _problem.Loosened(set.Aggregate(_problem.Settings, TurnedOff));
        if (!BindingLimit.IsAffordable(without, _problem))
        {
            return true;
        }

        var result = _probe.Run(without);
        if (result.Best is not null)
        {
            return true;
        }

        IsCertain &= result.IsProvenInfeasible;
        if (seeksConflict)
        {
            Add(Conflict.Among(_movable.Except(set), without.Settings, _probe, _problem, result.IsProvenInfeasible));
        }

        return false;

        static StrategySettings TurnedOff(StrategySettings settings, Limit limit) => limit.With(settings, null);
    }

    // The cheapest sets that have a member of every known conflict. Each is reached once, by barring what earlier branches took.
    private List<Limit[]> HittingSets()
    {
        var (cheapest, least) = (new List<Limit[]>(), int.MaxValue);
        Extend([], [], cost: 0);
        return cheapest;

        void Extend(Limit[] set, Limit[] barred, int cost)
        {
            if (MissedBy(set) is not { } missed)
            {
                cheapest.RemoveAll(_ => cost < least);
                cheapest.Add(set);
                least = cost;
                return;
            }

            foreach (var limit in missed.Except(barred))
            {
                var more = cost + (limit.Column is null ? 1 : _movable.Length);
                if (more <= least)
                {
                    Extend([.. set, limit], barred, more);
                }

                barred = [.. barred, limit];
            }
        }
    }
}
