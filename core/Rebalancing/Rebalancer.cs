using Portfolio.Core.Markets;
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
        var found = Search(problem, seed);
        return found.Best is null ? FallBack(problem, found) : Judged(problem.Settings, found.Best, found);
    }

    /// <summary>The certified method's answer, whatever method the settings name.</summary>
    public SearchResult Certify(RebalanceProblem problem) =>
        _certified.Run(problem.Plain, (problem.Settings.Method == Method.Certified ? problem.Settings : new StrategySettings()).SearchBudget);

    /// <summary>How far each limit in a conflict would have to move, alone, as a user would type it.</summary>
    public IReadOnlyList<LimitMove> WaysOut(RebalanceProblem problem, Conflict conflict) =>
        new LimitRelaxer(new Probe(_certified), problem, problem.With).EachAlone(conflict);

    private static Rebalance Judged(StrategySettings settings, Allocation best, SearchResult found)
    {
        if (best.Weights.Any(weight => Math.Abs(weight) > ProblemDraft.LargestWeight - 1e-6))
        {
            var note = $"No limit bounds the leverage, and a weight has stopped at {ProblemDraft.LargestWeight} times the fund. Set max_short.";
            return new Rebalance(RebalanceStatus.Feasible, best, null, found.Iterations, note);
        }

        // Limits are met only to rounding, so the objective can be a hair under a true bound.
        double? bound = found.LowerBound > double.NegativeInfinity ? Math.Min(found.LowerBound, best.Objective) : null;
        var status = best.Objective - bound <= settings.OptimalityTolerance ? RebalanceStatus.Optimal : RebalanceStatus.Feasible;
        return new Rebalance(status, best, bound, found.Iterations);
    }

    // Longs are scaled to bring the sum into its range. Scaling shorts too could never bring it to 0.
    private static Allocation? Hold(Problem problem, CrossSection section)
    {
        double[] free = [.. problem.Previous.Select((weight, asset) => section.IsHalted(asset) ? 0 : Math.Max(weight, 0))];
        double longs = free.Sum(), rest = problem.Previous.Select((weight, asset) => weight - free[asset]).Sum();
        var wanted = problem.Rows[SumRows.Budget].Nearest(longs + rest) - rest;
        double[] kept = [.. problem.Previous.Select((weight, asset) => free[asset] > 0 ? weight / longs * wanted : weight)];
        var canBeKept = problem.Previous.Any(weight => weight != 0) && (longs > 0 ? wanted >= 0 : wanted == 0);
        return canBeKept ? Allocation.Of(problem, [.. Enumerable.Range(0, kept.Length)], kept) : null;
    }

    private static Rebalance WithNothingToRelax(RebalanceProblem problem, Probe probe, Conflict conflict)
    {
        if (problem.LimitsOn.Any(limit => limit.IsHard) && Conflict.OfFixed(probe, problem) is var hard && hard.Limits.Any(limit => limit.IsHard))
        {
            return new Rebalance(RebalanceStatus.Infeasible, null, null, 0, $"{hard.Describe(problem)} Hard limits are never relaxed.", hard);
        }

        var note = $"{conflict.Describe(problem)} No limit that may be relaxed would help.";
        return new Rebalance(RebalanceStatus.Infeasible, null, null, 0, note, conflict);
    }

    private SearchResult Search(RebalanceProblem problem, long seed)
    {
        var (settings, budget) = (problem.Settings, problem.Settings.SearchBudget);
        using var osqp = settings.QpSolver == QpSolverKind.Osqp ? new OsqpSolver(OsqpLibrary.Shared) : null;
        if (settings.Method == Method.Certified)
        {
            return (osqp is null ? _certified : new CertifiedSearch(osqp)).Run(problem.Plain, budget);
        }

        return (osqp is null ? _published : new PublishedSearch(osqp, TimeProvider.System)).Run(problem.Plain, settings.Published, budget, seed);
    }

    private Rebalance FallBack(RebalanceProblem problem, SearchResult failed)
    {
        var settings = problem.Settings;
        var isSurest = settings is { Method: Method.Certified, QpSolver: QpSolverKind.ActiveSet };
        var second = isSurest ? failed : _certified.Run(problem.Plain, new SearchBudget(InAll: 1, new StrategySettings().Budget));
        var probe = new Probe(_certified, _certified.Refutation);
        var conflict = second.Best is null ? Conflict.Find(probe, problem, second.IsProvenInfeasible) : null;
        var cause = conflict?.Describe(problem) ?? $"The search found no portfolio within the limits in {Text.Count(failed.Iterations, "iteration")}, though one exists.";
        if (settings.OnInfeasible == InfeasiblePolicy.Fail)
        {
            return new Rebalance(RebalanceStatus.Infeasible, null, null, failed.Iterations, cause, conflict);
        }

        if (settings.OnInfeasible == InfeasiblePolicy.Hold)
        {
            var held = Hold(problem.Plain, problem.Columns.Section);
            var hard = held is null ? null : LimitMove.BrokenBy(held, problem).FirstOrDefault(move => move.Limit.IsHard);
            if (held is not null && hard is null)
            {
                var note = $"{cause} The previous portfolio is kept.{Breaches(held)}";
                return new Rebalance(RebalanceStatus.Held, held, null, failed.Iterations, note, conflict);
            }

            cause += hard is null
                ? " There is no previous portfolio to keep."
                : $" The previous portfolio is not kept, since {hard.Limit.Name} is hard.";
        }

        var breach = second.Best is { } within
            ? new Breach(within, double.NegativeInfinity, IsLeast: true)
            : new LimitRelaxer(probe, problem, problem.Loosened).Relax(conflict!);
        if (breach is not var (nearest, bound, isLeast))
        {
            return WithNothingToRelax(problem, probe, conflict!) with { Iterations = failed.Iterations };
        }

        if (LimitMove.BrokenBy(nearest, problem).Any())
        {
            var doubt = isLeast ? "" : " A smaller breach may be enough.";
            return new Rebalance(RebalanceStatus.Relaxed, nearest, double.IsFinite(bound) ? Math.Min(bound, nearest.Objective) : null, failed.Iterations, cause + Breaches(nearest) + doubt, conflict);
        }

        var known = Allocation.Of(problem.Plain, nearest.Assets, nearest.Weights);
        if (isSurest && problem.Plain.Admits(known)
            && _certified.Run(problem.Plain, settings.SearchBudget, known: known) is { Best: { } improved } resumed)
        {
            return Judged(settings, improved, resumed with { Iterations = failed.Iterations });
        }

        const string Found = "The search found no portfolio within the limits. This one, from the search for the least breach, meets them all.";
        return new Rebalance(RebalanceStatus.Feasible, nearest, null, failed.Iterations, Found);

        string Breaches(Allocation portfolio) => BreachNote.Of(LimitMove.BrokenBy(portfolio, problem));
    }
}
