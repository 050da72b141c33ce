using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation.Infeasibility;

/// <summary>Finds how little the limits must move to admit a portfolio. Moves are compared as shares of each limit's own value.</summary>
internal sealed class LimitRelaxer(CertifiedSearch search, RebalanceProblem problem)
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
        var nearest = MoveOneLimit(conflict) ?? MoveSeveralLimits();
        var moved = LimitMove.BrokenBy(nearest.Measures, problem.Settings).Aggregate(problem.Settings, (settings, move) => move.Limit.With(settings, move.To));
        var best = search.Run(problem.With(moved), SearchBudget.Of(new StrategySettings())).Best;
        return best?.Objective < nearest.Objective ? best : nearest;
    }

    public List<LimitMove> EachAlone(Conflict conflict) =>
    [
        .. from limit in conflict.Limits
           let found = TrialMoves.Select(move => Probe(problem.Settings, [limit], move)).FirstOrDefault(portfolio => portfolio is not null)
           where found is not null
           from move in LimitMove.BrokenBy(Bisect(problem.Settings, [limit], found).Measures, problem.Settings)
           select move,
    ];

    private static double Scale(Limit limit, StrategySettings settings) => limit.IsFloor ? limit.ValueIn(settings)!.Value : Math.Max(limit.ValueIn(settings)!.Value, LeastScale);

    private static StrategySettings Loosened(StrategySettings settings, IEnumerable<Limit> limits, double move) => limits.Aggregate(settings, (result, limit) =>
    {
        var distance = limit.IsCount ? Math.Floor((move * Scale(limit, settings)) + 1e-9) : move * Scale(limit, settings);
        var value = limit.ValueIn(settings)!.Value;
        return limit.With(result, limit.IsFloor ? Math.Max(0, value - distance) : Math.Min(value + distance, int.MaxValue));
    });

    private static double MoveNeeded(StrategySettings settings, IEnumerable<Limit> limits, Allocation portfolio) =>
        limits.Max(limit => limit.IsBroken(settings, portfolio.Measures) ? limit.Excess(settings, portfolio.Measures) / Scale(limit, settings) : 0);

    private Allocation? MoveOneLimit(Conflict conflict)
    {
        Allocation? nearest = null;
        foreach (var trial in TrialMoves.TakeWhile(_ => nearest is null))
        {
            var least = trial;
            foreach (var limit in conflict.Limits.Where(limit => !limit.IsFloor || trial <= 1))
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
    private Allocation MoveSeveralLimits()
    {
        var original = problem.Settings;
        var limits = Limit.All.Where(limit => limit.ValueIn(original) is not null).ToArray();
        var nearest = TrialMoves.Select(move => Probe(original, limits, move)).FirstOrDefault(portfolio => portfolio is not null)
            ?? throw new InvalidOperationException("No portfolio was found even with every limit loosened.");
        nearest = Bisect(original, limits, nearest);
        var current = Loosened(original, limits, MoveNeeded(original, limits, nearest));
        foreach (var limit in limits)
        {
            var restored = limit.With(current, limit.ValueIn(original));
            nearest = limit.IsBroken(original, nearest.Measures) ? Probe(restored, [], 0) ?? Bisect(restored, [limit], nearest) : nearest;
            current = Loosened(restored, [limit], MoveNeeded(restored, [limit], nearest));
        }

        return nearest;
    }

    private Allocation Bisect(StrategySettings settings, Limit[] limits, Allocation enough)
    {
        var (tooLittle, oneName) = (0.0, limits is [{ IsCount: true } count] ? 1 / Scale(count, settings) : 0);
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

    private Allocation? Probe(StrategySettings settings, Limit[] limits, double move) => search.Run(problem.With(Loosened(settings, limits, move)), Conflict.Probe).Best;
}
