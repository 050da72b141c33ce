using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Published;

/// <summary>Algorithm 2.1 of Roebers, Selvi and Vera (2019). docs/method.md lists where it departs from their listing.</summary>
internal sealed class PublishedSearch(IQpSolver solver, TimeProvider clock)
{
    /// <summary>The paper's threshold for "not invested".</summary>
    private const double NoInvestment = 1e-5;

    private readonly RestrictedQp _master = new(solver);
    private readonly Candidates _candidates = new();
    private readonly ActiveRisk _risk = new();
    private double[] _activeWeights = [];
    private double[] _effects = [];

    public SearchResult Run(Problem problem, PublishedOptions options, SearchBudget budget, long seed)
    {
        var (rows, started, pausedBefore) = (problem.Rows, clock.GetTimestamp(), WorkerTurn.Paused);
        var pool = new CandidatePool(problem, options.Start, new SeededRandom(seed, RandomPurpose.Candidates, problem.Section.Date.DayNumber));
        if (!pool.CanBeFilled || problem.IsContradictory)
        {
            return new SearchResult(null, double.NegativeInfinity, 0);
        }

        _master.Start(problem, chargesTrading: false);
        var (lambda, iteration, lastTrackingError) = (options.StartLambda ?? problem.Lambda, 0, double.NaN);
        Allocation? best = null;
        for (; HasBudget(); iteration++)
        {
            WorkerTurn.Offer();
            pool.EnforceActiveShare();
            var status = SolveMaster(pool, problem.Lambda / lambda);
            var trackingError = Math.Sqrt(Math.Max(_master.Risk, 0));
            var move = status != QpStatus.Optimal ? 1 : trackingError < Math.Sqrt(rows.RiskFloor) ? 1.1 : trackingError > Math.Sqrt(rows.RiskCap) ? 0.9 : 1;
            if (status == QpStatus.Optimal && move == 1)
            {
                best = Better(problem, best);
            }

            // The listing would move λ for ever on candidates that cannot reach the band, so those are changed too.
            var respondsToLambda = move != 1 && !(Math.Abs(trackingError - lastTrackingError) <= 1e-4 * trackingError);
            (lambda, lastTrackingError) = (Math.Clamp(lambda * move, 1e-8 * problem.Lambda, 1e8 * problem.Lambda), move == 1 ? double.NaN : trackingError);
            if (!respondsToLambda)
            {
                ComputeMarginalEffects(problem);
                pool.DropSmallest(_master.Assets, _master.Weights, NoInvestment);
                pool.Refill(_effects, status == QpStatus.Stalled ? EnteringRule.Uniform : options.Entering);
            }
        }

        return new SearchResult(best, double.NegativeInfinity, iteration);

        bool HasBudget() => !solver.IsSpent && (best is null ? iteration < budget.ToFindOne : iteration < budget.InAll && !IsOutOfTime());

        bool IsOutOfTime() => options.TimeLimit is { } seconds
            && (clock.GetElapsedTime(started) - (WorkerTurn.Paused - pausedBefore)).TotalSeconds >= seconds;
    }

    // The master at an adjusted λ is the one at the judging λ with θ = their ratio.
    private QpStatus SolveMaster(CandidatePool pool, double riskWeight)
    {
        pool.WriteTo(_candidates);
        _master.MoveTo(_candidates);
        _master.RiskWeight = riskWeight;
        return solver.Solve();
    }

    private Allocation? Better(Problem problem, Allocation? best)
    {
        var found = Allocation.Of(problem, _master.Assets, _master.Weights);
        return problem.Admits(found) && !(found.Objective >= best?.Objective) ? found : best;
    }

    // Equations 2 to 4, times θ, which changes neither their order nor their proportions.
    private void ComputeMarginalEffects(Problem problem)
    {
        var (section, rows) = (problem.Section, problem.Rows);
        Buffers.Reset(ref _activeWeights, section.Width);
        Buffers.Reset(ref _effects, section.Width);
        _master.ActiveWeights(_activeWeights.AsSpan(0, section.Width));
        _risk.Multiply(section, _activeWeights.AsSpan(0, section.Width), _effects.AsSpan(0, section.Width));
        var shadow = solver.Multipliers;
        var effects = _effects.AsSpan(0, section.Width);
        Kernels.Scale(effects, 2 * _master.RiskWeight);
        Kernels.AddScaled(effects, 1, problem.Slopes);
        rows.Sums.AddSlopes(shadow, effects);
        for (var asset = 0; asset < section.Count; asset++)
        {
            var roundTrip = 2 * (problem.TurnoverPrice + (problem.PricedCosts.Linear?[asset] ?? 0) + shadow[rows.Turnover]);
            effects[asset] += shadow[rows.Turnover] - (problem.Previous[asset] >= NoInvestment ? roundTrip : 0);
        }
    }
}
