using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Infeasibility;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Core.Optimisation.Published;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Optimisation;

/// <summary>Runs a rebalance by its method, and falls back as on_infeasible says when that finds no portfolio.</summary>
/// <remarks>An instance is for one thread. It keeps work arrays between rebalances, and no result depends on an earlier one.</remarks>
internal sealed class Rebalancer
{
    private readonly CertifiedSearch _certified = new(new ActiveSetSolver());
    private readonly PublishedSearch _published = new(new ActiveSetSolver(), TimeProvider.System);

    /// <summary>Fails now, with advice, where every rebalance would.</summary>
    public static void RequireSolver(QpSolverKind solver) => _ = solver == QpSolverKind.Osqp ? OsqpLibrary.Shared : null;

    public Rebalance Run(RebalanceProblem problem, long seed)
    {
        var (settings, found) = (problem.Settings, Search(problem, seed));
        if (found.Best is not { } best)
        {
            return FallBack(problem, found);
        }

        // Limits are met only to rounding, so the objective can be a hair under a true bound.
        double? bound = found.LowerBound > double.NegativeInfinity ? Math.Min(found.LowerBound, best.Objective) : null;
        var status = best.Objective - bound <= settings.OptimalityTolerance ? RebalanceStatus.Optimal : RebalanceStatus.Feasible;
        return new Rebalance(status, best, bound, found.Iterations);
    }

    /// <summary>The certified method's answer, whatever method the settings name.</summary>
    public SearchResult Certify(RebalanceProblem problem) =>
        _certified.Run(problem, SearchBudget.Of(problem.Settings.Method == Method.Certified ? problem.Settings : new StrategySettings()));

    /// <summary>How far each limit in a conflict would have to move, alone.</summary>
    public IReadOnlyList<LimitMove> WaysOut(RebalanceProblem problem, Conflict conflict) => new LimitRelaxer(_certified, problem).EachAlone(conflict);

    private static Allocation? Hold(RebalanceProblem problem)
    {
        var total = problem.Previous.Sum();
        return total > 0 ? Allocation.Of(problem, [.. Enumerable.Range(0, problem.Previous.Length)], Array.ConvertAll(problem.Previous, weight => weight / total)) : null;
    }

    private SearchResult Search(RebalanceProblem problem, long seed)
    {
        var (settings, budget) = (problem.Settings, SearchBudget.Of(problem.Settings));
        if (settings.QpSolver == QpSolverKind.ActiveSet)
        {
            return settings.Method == Method.Certified ? _certified.Run(problem, budget) : _published.Run(problem, budget, seed);
        }

        using var osqp = new OsqpSolver(OsqpLibrary.Shared);
        return settings.Method == Method.Certified
            ? new CertifiedSearch(osqp).Run(problem, budget)
            : new PublishedSearch(osqp, TimeProvider.System).Run(problem, budget, seed);
    }

    private Rebalance FallBack(RebalanceProblem problem, SearchResult failed)
    {
        var settings = problem.Settings;
        var isSurest = settings is { Method: Method.Certified, QpSolver: QpSolverKind.ActiveSet };
        var second = isSurest ? failed : _certified.Run(problem, new SearchBudget(InAll: 1, new StrategySettings().Budget));
        var conflict = second.Best is null ? Conflict.Find(_certified, problem, second.IsProvenInfeasible) : null;
        var cause = conflict?.Describe(problem) ?? $"The search found no portfolio within the limits in {Text.Count(failed.Iterations, "iteration")}, though one exists.";
        if (settings.OnInfeasible == InfeasiblePolicy.Fail)
        {
            return new Rebalance(RebalanceStatus.Infeasible, null, null, failed.Iterations, cause, conflict);
        }

        if (settings.OnInfeasible == InfeasiblePolicy.Hold && Hold(problem) is { } held)
        {
            return new Rebalance(RebalanceStatus.Held, held, null, failed.Iterations, $"{cause} The previous portfolio is kept.{Breaches(held)}", conflict);
        }

        cause += settings.OnInfeasible == InfeasiblePolicy.Hold ? " There is no previous portfolio to keep." : "";
        var nearest = second.Best ?? new LimitRelaxer(_certified, problem).Relax(conflict!);
        return nearest.Measures.Meets(settings)
            ? new Rebalance(RebalanceStatus.Feasible, nearest, null, failed.Iterations, "The search found no portfolio within the limits. This one, from the search for the least breach, meets them all.")
            : new Rebalance(RebalanceStatus.Relaxed, nearest, null, failed.Iterations, cause + Breaches(nearest), conflict);

        string Breaches(Allocation portfolio) =>
            LimitMove.BrokenBy(portfolio.Measures, settings).Select(move => move.AsBreach()).ToList() is [_, ..] breaches ? $" This portfolio breaks {Text.List(breaches)}." : "";
    }
}
