using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>Finds how little the limits must move to admit a portfolio. Moves are compared as shares of each limit's own value.</summary>
/// <param name="search">For probes.</param>
/// <param name="problem">One with no portfolio.</param>
/// <param name="withLimits">Makes the problem with moved limits.</param>
internal sealed class LimitRelaxer(CertifiedSearch search, RebalanceProblem problem, Func<StrategySettings, RebalanceProblem> withLimits)
{
    /// <summary>A limit nearer to 0 than this moves in shares of this.</summary>
    private const double LeastScale = 0.01;

    /// <summary>Bisection ends when the move is known to this share of itself.</summary>
    private const double Precision = 0.002;

    private const int MostBisections = 24;

    private static readonly double[] TrialMoves = [0.05, 0.25, 1, 4, 20, 200, 1e5];

    /// <summary>The best portfolio with one limit moved as little as it can be, or several when no one is enough.</summary>
    public Allocation Relax(Conflict conflict)
    {
        // A column's limits, such as locks and exclusions, have no value to take a share of, and are the last to give.
        var nearest = Move(conflict, limit => limit is { IsFixed: false, Column: null }) ?? Move(conflict, limit => !limit.IsFixed)
            ?? throw new InvalidOperationException("No portfolio was found even with every limit loosened.");
        var moved = LimitMove.BrokenBy(nearest, problem).Aggregate(problem.Settings, (settings, move) => move.Limit.With(settings, move.To));
        var best = search.Run(withLimits(moved).Plain, new StrategySettings().SearchBudget).Best;
        return best?.Objective < nearest.Objective && !LimitMove.BrokenBy(best, problem).Any(move => move.Limit.IsBroken(moved, best)) ? best : nearest;
    }

    public List<LimitMove> EachAlone(Conflict conflict) =>
    [
        .. from limit in conflict.Limits
           let found = TrialMoves.Select(move => Probe(problem.Settings, [limit], move)).FirstOrDefault(portfolio => portfolio is not null)
           where found is not null
           from move in LimitMove.BrokenBy(Bisect(problem.Settings, [limit], found), problem)
           where move.Limit == limit
           select move,
    ];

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

    private Allocation? Move(Conflict conflict, Func<Limit, bool> mayMove) =>
        MoveOneLimit([.. conflict.Limits.Where(mayMove)]) ?? MoveSeveralLimits([.. problem.LimitsOn.Where(mayMove)]);

    private Allocation? MoveOneLimit(Limit[] limits)
    {
        Allocation? nearest = null;
        foreach (var trial in TrialMoves.TakeWhile(_ => nearest is null))
        {
            var least = trial;
            foreach (var limit in limits.Where(limit => !StopsAtZero(limit) || trial <= 1))
            {
                if (Probe(problem.Settings, [limit], least) is { } found)
                {
                    nearest = Bisect(problem.Settings, [limit], found);
                    least = MoveNeeded(problem.Settings, [limit], nearest);
                }
            }
        }

        return nearest;
    }

    // All move by one share, and then each is pulled back as far as the others allow.
    private Allocation? MoveSeveralLimits(Limit[] limits)
    {
        var original = problem.Settings;
        var nearest = TrialMoves.Select(move => Probe(original, limits, move)).FirstOrDefault(portfolio => portfolio is not null);
        if (nearest is null)
        {
            return null;
        }

        nearest = Bisect(original, limits, nearest);
        var current = Loosened(original, limits, MoveNeeded(original, limits, nearest));
        foreach (var limit in limits)
        {
            var restored = limit.With(current, limit.ValueIn(original));
            nearest = limit.IsBroken(original, nearest) ? Probe(restored, [], 0) ?? Bisect(restored, [limit], nearest) : nearest;
            current = Loosened(restored, [limit], MoveNeeded(restored, [limit], nearest));
        }

        return nearest;
    }

    private Allocation Bisect(StrategySettings settings, Limit[] limits, Allocation enough)
    {
        var (tooLittle, oneName) = (0.0, limits is [{ Setting.IsWhole: true } count] ? 1 / Scale(count, settings) : 0);
        for (var step = 0; step < MostBisections; step++)
        {
            var needed = MoveNeeded(settings, limits, enough);
            if (needed - tooLittle <= (oneName > 0 ? 1.5 * oneName : Precision * needed))
            {
                break;
            }

            var middle = (tooLittle + needed) / 2;
            middle = oneName > 0 ? Math.Round(middle / oneName) * oneName : middle;
            (enough, tooLittle) = Probe(settings, limits, middle) is { } found ? (found, tooLittle) : (enough, middle);
        }

        return enough;
    }

    private Allocation? Probe(StrategySettings settings, Limit[] limits, double move) => search.Run(withLimits(Loosened(settings, limits, move)).Plain, Conflict.Probe).Best;
}
