using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Osqp;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Published;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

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
        var osqpBudget = problem.Settings.QpSolver == QpSolverKind.Osqp ? OsqpBudget.For(problem.Settings.Budget) : null;
        var rebalance = Concluded(problem, Search(problem, seed, osqpBudget));
        if (osqpBudget is not { IsSpent: true } || rebalance.Status == RebalanceStatus.Optimal)
        {
            return rebalance;
        }

        const string Spent = "OSQP used up its budget of work. Raise iterations, or use qp_solver active-set.";
        return rebalance with { Note = $"{rebalance.Note} {Spent}".Trim() };
    }

    /// <summary>The certified method's answer, whatever method the settings name.</summary>
    public SearchResult Certify(RebalanceProblem problem) =>
        _certified.Run(problem.Plain, (problem.Settings.Method == Method.Certified ? problem.Settings : new StrategySettings()).SearchBudget);

    /// <summary>How far each limit in a conflict would have to move, alone, as a user would type it.</summary>
    public IReadOnlyList<LimitMove> WaysOut(RebalanceProblem problem, Conflict conflict) =>
        new LimitRelaxer(new Probe(_certified), problem, problem.With).EachAlone(conflict);

    /// <summary>A search's portfolio, with the status that its bound earns.</summary>
    public static Rebalance Judged(SearchResult found, StrategySettings settings, ProofCheck check)
    {
        var best = found.Best!;
        if (best.Weights.Any(weight => Math.Abs(weight) > ProblemDraft.LargestWeight - 1e-6))
        {
            var note = $"No limit bounds the leverage, and a weight has stopped at {ProblemDraft.LargestWeight} times the fund. Set max_short.";
            return new Rebalance(RebalanceStatus.Feasible, best, null, found.Iterations, note);
        }

        var (bound, fault) = check.OfBound(found.LowerBound, best, settings);
        var status = best.Objective - bound <= settings.OptimalityTolerance ? RebalanceStatus.Optimal : RebalanceStatus.Feasible;
        return new Rebalance(status, best, bound, found.Iterations, fault);
    }

    private Rebalance Concluded(RebalanceProblem problem, SearchResult found)
    {
        if (found.Best is null)
        {
            return new Fallback(problem, found, _certified, ProofCheck.Usual).Run();
        }

        var judged = Judged(found, problem.Settings, ProofCheck.Usual);
        var rival = judged.Status == RebalanceStatus.Optimal ? null : WhereLessBudgetFallsBack(problem);
        return rival?.Portfolio!.Objective < found.Best.Objective ? rival with { Iterations = found.Iterations } : judged;
    }

    // A budget above the usual one may find a poor portfolio late, where the usual one starts again from another and does better.
    private Rebalance? WhereLessBudgetFallsBack(RebalanceProblem problem)
    {
        var settings = problem.Settings;
        if (settings.Method != Method.Certified || settings.Budget <= settings.DefaultBudget)
        {
            return null;
        }

        var usual = _certified.Run(problem.Plain, new SearchBudget(InAll: 1, settings.DefaultBudget));
        return usual.Best is null ? new Fallback(problem, usual, _certified, ProofCheck.Usual).FromAnyPortfolio() : null;
    }

    private SearchResult Search(RebalanceProblem problem, long seed, OsqpBudget? osqpBudget)
    {
        var (settings, budget) = (problem.Settings, problem.Settings.SearchBudget);
        using var osqp = osqpBudget is null ? null : new OsqpSolver(OsqpLibrary.Shared, osqpBudget);
        if (settings.Method == Method.Certified)
        {
            return (osqp is null ? _certified : new CertifiedSearch(osqp)).Run(problem.Plain, budget);
        }

        return (osqp is null ? _published : new PublishedSearch(osqp, TimeProvider.System)).Run(problem.Plain, settings.Published, budget, seed);
    }
}
