using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>A portfolio that breaks limits.</summary>
/// <param name="Portfolio">The best that was found with those limits moved.</param>
/// <param name="LowerBound">No portfolio that breaks them by no more scores less, by the search's own account.</param>
/// <param name="IsLeast">Whether it is proven that no fewer limits could have moved, nor as few by a smaller share.</param>
internal sealed record Breach(Allocation Portfolio, double LowerBound, bool IsLeast);

/// <summary>Finds how little the limits must move to admit a portfolio. Moves are compared as shares of each limit's own value.</summary>
/// <param name="probe">For this rebalance.</param>
/// <param name="problem">One with no portfolio.</param>
/// <param name="withLimits">Makes the problem with moved limits.</param>
internal sealed class LimitRelaxer(Probe probe, RebalanceProblem problem, Func<StrategySettings, RebalanceProblem> withLimits)
{
    /// <summary>A limit nearer to 0 than this moves in shares of this.</summary>
    private const double LeastScale = 0.01;

    /// <summary>Bisection ends when the move is known to this share of itself.</summary>
    private const double Precision = 0.002;

    private const double RoughPrecision = 0.02;
    private const int MostBisections = 24;

    /// <summary>The limits have only just been moved enough, where a proof is dear and means little.</summary>
    private static readonly SearchBudget Settling = new(InAll: 100, ToFindOne: 100);

    private static readonly double[] TrialMoves = [0.05, 0.25, 1, 4, 20, 200, 1e5];

    // Whether every probe that found no portfolio has proven that there is none.
    private bool _isCertain = true;

    /// <summary>The best portfolio with the fewest limits moved, and the largest of their moves as small as the search can find.</summary>
    /// <returns>Null when hard limits and halted assets leave no portfolio, whatever the other limits.</returns>
    public Breach? Relax(Conflict conflict)
    {
        if (MoveFewest(conflict) is not { } nearest)
        {
            return null;
        }

        var moved = LimitMove.BrokenBy(nearest, problem)
            .Aggregate(problem.Settings, (settings, move) => move.Limit.With(settings, WithRoom(move)));
        var eased = withLimits(moved).Plain;
        var found = probe.Search.Run(eased, Settling);
        if (found.Best is { } better && better.Objective < nearest.Objective
            && !problem.LimitsOn.Any(limit => limit.IsBroken(moved, better)))
        {
            return new Breach(better, found.LowerBound, _isCertain);
        }

        // Other moves can force other weights, and the bound is then for other portfolios.
        return new Breach(nearest, eased.Admits(nearest) ? found.LowerBound : double.NegativeInfinity, _isCertain);
    }

    public List<LimitMove> EachAlone(Conflict conflict) =>
    [
        .. from limit in conflict.Limits
           let found = TrialMoves.Select(move => Find(problem.Settings, [limit], move)).FirstOrDefault(portfolio => portfolio is not null)
           where found is not null
           from move in LimitMove.BrokenBy(Bisect(problem.Settings, [limit], found), problem)
           where move.Limit == limit
           select move,
    ];

    // A limit exactly at a portfolio's measure may leave that one alone, and rounding not even that.
    private static double WithRoom(LimitMove move)
    {
        var value = move.Limit.Setting.IsWhole ? move.To : move.To + (Precision / 4 * (move.To - move.From));
        return StopsAtZero(move.Limit) ? Math.Max(value, 0) : value;
    }

    private static double Scale(Limit limit, StrategySettings settings) => StopsAtZero(limit)
        ? limit.ValueIn(settings)!.Value
        : Math.Max(Math.Abs(limit.ValueIn(settings)!.Value), limit.Setting.IsWhole ? 1 : LeastScale * limit.Unit);

    private static bool StopsAtZero(Limit limit) => limit is { IsFloor: true, IsSigned: false };

    private static StrategySettings Loosened(StrategySettings settings, IEnumerable<Limit> limits, double move) => limits.Aggregate(settings, (result, limit) =>
    {
        var distance = limit.Setting.IsWhole ? Math.Floor((move * Scale(limit, settings)) + 1e-9) : move * Scale(limit, settings);
        var value = limit.ValueIn(settings)!.Value;
        return limit.With(result, StopsAtZero(limit) ? Math.Max(0, value - distance) : limit.IsFloor ? value - distance : value + distance);
    });

    private static double MoveNeeded(StrategySettings settings, IEnumerable<Limit> limits, Allocation portfolio) =>
        limits.Max(limit => limit.IsBroken(settings, portfolio) ? limit.Excess(settings, portfolio) / Scale(limit, settings) : 0);

    private Allocation? MoveFewest(Conflict conflict)
    {
        var smallest = new SmallestSets(probe, problem, conflict);
        for (var sets = smallest.Find(); sets is not []; sets = smallest.Find())
        {
            _isCertain = smallest.IsCertain;
            if (MoveLeast(sets) is var (limits, nearest))
            {
                return limits.Length == 1 ? nearest : PullBack(limits, nearest);
            }

            sets.ForEach(smallest.RuleOut);
        }

        return null;
    }

    // The limits of a set all move by one share. Each set is tried only at the least share that an earlier one needed.
    private (Limit[] Limits, Allocation Nearest)? MoveLeast(List<Limit[]> sets)
    {
        (Limit[], Allocation)? best = null;
        foreach (var trial in TrialMoves.TakeWhile(_ => best is null))
        {
            var least = trial;
            foreach (var limits in sets.Where(limits => trial <= 1 || !limits.All(StopsAtZero)))
            {
                if (Find(problem.Settings, limits, least) is { } found)
                {
                    var nearest = Bisect(problem.Settings, limits, found);
                    (best, least) = ((limits, nearest), MoveNeeded(problem.Settings, limits, nearest));
                }
            }
        }

        return best;
    }

    // Each limit in turn comes back as far as the others allow.
    private Allocation PullBack(Limit[] limits, Allocation nearest)
    {
        var (original, wasCertain) = (problem.Settings, _isCertain);
        var current = Loosened(original, limits, MoveNeeded(original, limits, nearest));
        foreach (var limit in limits)
        {
            var restored = limit.With(current, limit.ValueIn(original));
            if (limit.IsBroken(original, nearest))
            {
                nearest = (wasCertain ? null : Find(restored, [], 0)) ?? Bisect(restored, [limit], nearest);
            }

            current = Loosened(restored, [limit], MoveNeeded(restored, [limit], nearest));
        }

        // The claim is about the number of moves and the largest, which these probes do not bear on.
        _isCertain = wasCertain;
        return nearest;
    }

    private Allocation Bisect(StrategySettings settings, Limit[] limits, Allocation enough)
    {
        var (tooLittle, oneName) = (0.0, limits is [{ Setting.IsWhole: true } count] ? 1 / Scale(count, settings) : 0);
        enough = limits is [{ AsObjective: not null } only] ? Minimise(settings, only, enough) : enough;
        for (var step = 0; step < MostBisections; step++)
        {
            var needed = MoveNeeded(settings, limits, enough);
            // Where probes are silent, a finer search would only find the edge of their budget.
            if (needed - tooLittle <= (oneName > 0 ? 1.5 * oneName : (_isCertain ? Precision : RoughPrecision) * needed))
            {
                return enough;
            }

            var middle = (tooLittle + needed) / 2;
            middle = oneName > 0 ? Math.Round(middle / oneName) * oneName : middle;
            (enough, tooLittle) = Find(settings, limits, middle) is { } found ? (found, tooLittle) : (enough, middle);
        }

        _isCertain = false;
        return enough;
    }

    // A search can improve on a portfolio that it has, where a probe has to meet the limit at once.
    private Allocation Minimise(StrategySettings settings, Limit cap, Allocation enough)
    {
        var found = probe.Search.Run(withLimits(cap.AsObjective!(cap.With(settings, null))).Plain, Settling).Best;
        var isNearer = found is not null && cap.Measure(found) < cap.Measure(enough) && KeepsFixedLimits(found);
        return isNearer ? Allocation.Of(problem.Plain, found!.Assets, found.Weights) : enough;
    }

    private Allocation? Find(StrategySettings settings, Limit[] limits, double move)
    {
        var found = probe.Run(withLimits(Loosened(settings, limits, move)));
        var portfolio = found.Best is { } best && KeepsFixedLimits(best) ? best : null;
        _isCertain &= portfolio is not null || found.IsProvenInfeasible;
        return portfolio;
    }

    // Moving one limit can force on an asset a weight that breaks another.
    private bool KeepsFixedLimits(Allocation portfolio) =>
        !problem.LimitsOn.Any(limit => limit.IsFixed && limit.IsBroken(problem.Settings, portfolio));
}
