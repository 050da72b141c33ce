using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Certified;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>What on_infeasible makes of a rebalance whose search found no portfolio.</summary>
/// <param name="problem">The rebalance.</param>
/// <param name="failed">That search's result.</param>
/// <param name="certified">The search to go on with.</param>
/// <param name="check">For the proofs.</param>
internal sealed class Fallback(RebalanceProblem problem, SearchResult failed, CertifiedSearch certified, ProofCheck check)
{
    private const int IterationsForAny = 300;

    private readonly bool _wasSurest = problem.Settings is { Method: Method.Certified, QpSolver: QpSolverKind.ActiveSet };
    private Conflict? _conflict;

    public Rebalance Run()
    {
        var second = _wasSurest ? failed : certified.Run(problem.Plain, new SearchBudget(InAll: 1, new StrategySettings().Budget));
        var probe = new Probe(certified, certified.Refutation);
        if (FromAnyPortfolio() is { } found)
        {
            return found;
        }

        _conflict = second.Best is null ? Conflict.Find(probe, problem, second.IsProvenInfeasible) : null;
        var cause = _conflict?.Describe(problem)
            ?? $"The search found no portfolio within the limits in {Text.Count(failed.Iterations, "iteration")}, though one exists.";
        if (problem.Settings.OnInfeasible == InfeasiblePolicy.Fail)
        {
            return Result(RebalanceStatus.Infeasible, null, cause);
        }

        if (problem.Settings.OnInfeasible == InfeasiblePolicy.Hold)
        {
            var held = Previous();
            var hard = held is null ? null : LimitMove.BrokenBy(held, problem).FirstOrDefault(move => move.Limit.IsHard);
            if (held is not null && hard is null)
            {
                cause = DropProofRefutedBy(held) is { Length: > 0 } fault ? fault : cause;
                return Result(RebalanceStatus.Held, held, $"{cause} The previous portfolio is kept.{Breaches(held)}");
            }

            cause += hard is null
                ? " There is no previous portfolio to keep."
                : $" The previous portfolio is not kept, since {hard.Limit.Name} is hard.";
        }

        return second.Best is { } within ? FoundAfterAll(within) : Relaxed(probe, cause);
    }

    /// <summary>The search again, from a portfolio that another objective finds. Null when there is none.</summary>
    public Rebalance? FromAnyPortfolio() =>
        _wasSurest && !failed.IsProvenInfeasible && AnyPortfolio() is { } any ? FoundAfterAll(any) : null;

    // The objective pulls the search against the limits. The least turnover, or the least risk, often leaves it room.
    private Allocation? AnyPortfolio()
    {
        var settings = problem.Settings;
        StrategySettings[] objectives = [settings with { TurnoverPenalty = 1 + settings.TurnoverPenalty }, settings with { Lambda = 1e-6 }];
        return objectives
            .Where(objective => objective.Lambda != settings.Lambda || !problem.Holdings.IsCash)
            .Select(objective => certified.Run(problem.With(objective).Plain, new SearchBudget(InAll: 1, IterationsForAny)).Best)
            .FirstOrDefault(found => found is not null);
    }

    private Rebalance Result(RebalanceStatus status, Allocation? portfolio, string note, double? bound = null) =>
        new(status, portfolio, bound, failed.Iterations, note.Trim(), _conflict);

    private string Breaches(Allocation portfolio) => BreachNote.Of(LimitMove.BrokenBy(portfolio, problem));

    // Longs are scaled to bring the sum into its range. Scaling shorts too could never bring it to 0.
    private Allocation? Previous()
    {
        var (previous, section) = (problem.Plain.Previous, problem.Columns.Section);
        double[] free = [.. previous.Select((weight, asset) => section.IsHalted(asset) ? 0 : Math.Max(weight, 0))];
        double longs = free.Sum(), rest = previous.Select((weight, asset) => weight - free[asset]).Sum();
        var wanted = problem.Plain.Rows[SumRows.Budget].Nearest(longs + rest) - rest;
        double[] kept = [.. previous.Select((weight, asset) => free[asset] > 0 ? weight / longs * wanted : weight)];
        var canBeKept = previous.Any(weight => weight != 0) && (longs > 0 ? wanted >= 0 : wanted == 0);
        return canBeKept ? Allocation.Of(problem.Plain, [.. Enumerable.Range(0, kept.Length)], kept) : null;
    }

    private Rebalance Relaxed(Probe probe, string cause)
    {
        if (new LimitRelaxer(probe, problem, problem.Loosened).Relax(_conflict!) is not var (nearest, claimed, isLeast))
        {
            return WithNothingToRelax(probe, cause);
        }

        if (!LimitMove.BrokenBy(nearest, problem).Any())
        {
            return FoundAfterAll(nearest);
        }

        var (bound, fault) = check.OfBound(claimed, nearest, problem.Settings);
        var doubt = isLeast ? "" : " A smaller breach may be enough.";
        return Result(RebalanceStatus.Relaxed, nearest, $"{cause}{Breaches(nearest)}{doubt} {fault}", bound);
    }

    private Rebalance WithNothingToRelax(Probe probe, string cause)
    {
        var hard = problem.LimitsOn.Any(limit => limit.IsHard) ? Conflict.OfFixed(probe, problem) : null;
        if (hard is null || !hard.Limits.Any(limit => limit.IsHard))
        {
            return Result(RebalanceStatus.Infeasible, null, $"{cause} No limit that may be relaxed would help.");
        }

        _conflict = hard;
        return Result(RebalanceStatus.Infeasible, null, $"{hard.Describe(problem)} Hard limits are never relaxed.");
    }

    private Rebalance FoundAfterAll(Allocation portfolio)
    {
        var known = Allocation.Of(problem.Plain, portfolio.Assets, portfolio.Weights);
        var (wasProven, fault) = (_conflict?.IsProven == true, DropProofRefutedBy(known));
        if (_wasSurest && !wasProven && problem.Plain.Admits(known))
        {
            var resumed = certified.Run(problem.Plain, problem.Settings.SearchBudget, known: known);
            return Rebalancer.Judged(resumed with { Iterations = failed.Iterations }, problem.Settings, check);
        }

        const string Found =
            "The search found no portfolio within the limits. This one, from the search for the least breach, meets them all.";
        return new Rebalance(RebalanceStatus.Feasible, portfolio, null, failed.Iterations, fault.Length > 0 ? fault : Found);
    }

    private string DropProofRefutedBy(Allocation portfolio)
    {
        var fault = _conflict is { IsProven: true } ? check.OfInfeasibility(portfolio, problem) : "";
        _conflict = fault.Length > 0 ? null : _conflict;
        return fault;
    }
}
