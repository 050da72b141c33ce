using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>What the stages of the certified search share: the best portfolio, the best bound, the master and the budget.</summary>
/// <remarks>The budget only ends the search and never steers it, so a larger one cannot give a worse portfolio.</remarks>
internal sealed class SearchState(IQpSolver solver)
{
    private readonly HashSet<ulong> _tried = [];
    private readonly ActiveRisk _risk = new();
    private double[] _activeWeights = [];
    private double[] _product = [];
    private double _ceiling;
    private long _extraWork;
    private double[] _countPrices = [];
    private SearchBudget _budget;

    public Problem Problem { get; private set; } = null!;

    public MasterProblem Master { get; } = new(solver);

    public AssetTable Universe { get; } = new();

    public Pricing Pricing { get; } = new();

    /// <summary>The set that the next master will be solved on.</summary>
    public Candidates Candidates { get; } = new();

    public Allocation? Best { get; private set; }

    /// <summary>Whether tangents put the best portfolio on the floor. The bound cannot be expected to reach such a one.</summary>
    public bool BestIsNonConvex { get; private set; }

    /// <summary>What a unit of variance cost the best portfolio, if tangents put it on the floor.</summary>
    public double? FloorPrice { get; private set; }

    /// <summary>The riskiest portfolio seen that met every limit but the floor, if any was.</summary>
    public Allocation? UnderFloor { get; private set; }

    public double Bound { get; private set; }

    /// <summary>The prices of the best bound on the whole problem.</summary>
    public double[] BoundPrices { get; private set; } = [];

    /// <summary>The prices that the best portfolio's master ended with.</summary>
    public double[] BestPrices { get; private set; } = [];

    /// <summary>The last master's prices.</summary>
    public double[] MasterPrices { get; private set; } = [];

    public int Iterations { get; private set; }

    /// <summary>A bound that reaches this ends the search: nothing is left that could matter.</summary>
    public double Cutoff => Best is null ? _ceiling : Best.Objective - Math.Max(0.9 * Problem.Tolerance, _budget.Gap);

    public bool HasBudget => Iterations < (Best is null ? _budget.ToFindOne : _budget.InAll) && !solver.IsSpent;

    /// <summary>The iterations, with each of the dear ones counted as the ordinary ones that would take as long.</summary>
    public long Work => Iterations + _extraWork;

    /// <summary>The work, against the larger of the two budgets.</summary>
    public double BudgetsSpent => (double)Work / Math.Max(_budget.ToFindOne, _budget.InAll);

    public bool IsOver => Bound >= Cutoff || !HasBudget;

    public void Start(Problem problem, SearchBudget budget)
    {
        (Problem, _budget, _ceiling) = (problem, budget, problem.ObjectiveCeiling);
        (Best, UnderFloor, BestIsNonConvex, Bound, Iterations) = (null, null, false, double.NegativeInfinity, 0);
        (FloorPrice, _extraWork) = (null, 0);
        _tried.Clear();
        Buffers.Reset(ref _countPrices, problem.Rows.Names - problem.Rows.FirstCount);
        Universe.Load(problem);
        Master.Start(problem);
        (BoundPrices, BestPrices, MasterPrices) = (Lagrangian.RestingPrices(Universe), Lagrangian.RestingPrices(Universe), Lagrangian.RestingPrices(Universe));
    }

    /// <summary>Ends the search. When that happens depends on the budget, so nothing may follow it.</summary>
    public void GiveUp() => _budget = _budget with { InAll = 0, ToFindOne = 0 };

    /// <summary>Begins with a portfolio within the limits that was found elsewhere.</summary>
    public void Adopt(Allocation portfolio)
    {
        var risk = portfolio.Measures.TrackingError * portfolio.Measures.TrackingError;
        (Best, BestIsNonConvex) = (portfolio, risk <= 1.001 * Problem.Rows.RiskFloor);
    }

    public void CountIteration()
    {
        Iterations++;
        WorkerTurn.Offer();
    }

    /// <summary>Counts work that is no iteration, and that only <see cref="Pace"/> and schedules go by.</summary>
    public void CountWork(int iterations) => _extraWork += iterations;

    /// <summary>Counts work that is worth many iterations. False, with the budget spent, when they are not left.</summary>
    public bool TrySpend(int iterations)
    {
        WorkerTurn.Offer();
        Iterations = Math.Max(Iterations, Math.Min(Iterations + iterations, _budget.InAll));
        return HasBudget;
    }

    /// <summary>Starts the next master at a relaxation's θ, and lends it the prices of counts, for which it has no multipliers.</summary>
    public void Guide(double[] prices)
    {
        Master.Guide(prices);
        prices.AsSpan(Problem.Rows.FirstCount..Problem.Rows.Names).CopyTo(_countPrices);
    }

    /// <summary>Marks the candidates as tried. False if they already were.</summary>
    public bool AreCandidatesNew() => _tried.Add(Candidates.Fingerprint);

    /// <summary>Solves the master on the candidates, keeps its portfolio if that is the best yet, and leaves its prices.</summary>
    /// <param name="tangentStart">Where a climb to the floor starts, if one is needed; empty for the convex solution.</param>
    public (BandOutcome Outcome, bool Improved) TryCandidates(ReadOnlySpan<double> tangentStart = default)
    {
        CountIteration();
        var toBeat = Best is null ? _ceiling : Best.Objective - (1e-4 * Problem.Tolerance);
        Candidates.SpendSpareTrades(Problem);
        var outcome = Master.Solve(Candidates, toBeat);
        WriteMasterPrices(MasterPrices);
        var isSolved = outcome == BandOutcome.InBand || (outcome == BandOutcome.UnderFloor && Master.ClimbToFloor(tangentStart));
        if (!isSolved && outcome == BandOutcome.UnderFloor && Master.ToAllocation() is var nearMiss && !(nearMiss.Measures.TrackingError <= UnderFloor?.Measures.TrackingError))
        {
            UnderFloor = nearMiss;
        }

        if (!isSolved || !(Master.Objective < toBeat))
        {
            return (outcome, false);
        }

        var found = Master.ToAllocation();
        if (!(found.Objective < toBeat) || !Problem.Admits(found))
        {
            return (outcome, false);
        }

        (Best, BestIsNonConvex) = (found, outcome == BandOutcome.UnderFloor);
        FloorPrice = BestIsNonConvex ? -Master.Tangents.Multiplier / (2 * Math.Sqrt(Problem.Rows.RiskFloor)) : null;
        MasterPrices.CopyTo(BestPrices, 0);
        return (outcome, true);
    }

    /// <summary>Prices the whole universe, and keeps the bound if it is the best yet.</summary>
    public void PriceUniverse(double[] prices) => OfferBound(Pricing.Price(Universe, prices), prices);

    public void OfferBound(double bound, double[]? prices = null)
    {
        if (bound > Bound)
        {
            Bound = bound;
            prices?.CopyTo(BoundPrices, 0);
        }
    }

    /// <summary>Makes the universe's factors exact for the last master's portfolio, then prices with that master's multipliers.</summary>
    public void PriceUniverseAtMaster()
    {
        if (Problem.Section.Risk.Split.HasResidual)
        {
            Buffers.Reset(ref _activeWeights, Universe.Width);
            Master.Qp.ActiveWeights(_activeWeights.AsSpan(0, Universe.Width));
            AddResidualFactor(_activeWeights.AsSpan(0, Universe.Width), MasterPrices);
        }

        PriceUniverse(MasterPrices);
    }

    /// <summary>Adds the factor for these active weights, in place of the newest when there is no room, and prices it.</summary>
    public bool AddResidualFactor(ReadOnlySpan<double> activeWeights, double[] prices)
    {
        Buffers.Reset(ref _product, Universe.Width);
        _risk.Multiply(Problem.Section, activeWeights, _product.AsSpan(0, Universe.Width));
        Universe.KeepFactors(Math.Min(Universe.FactorCount, Universe.Factors.Rows - 1));
        var factor = Universe.FactorCount;
        var isAdded = Universe.TryAddResidualFactor(activeWeights, _product.AsSpan(0, Universe.Width));
        prices[Problem.Rows.Count + factor] = prices[Problem.Rows.Risk] * Kernels.Dot(activeWeights, Universe.Factors[factor]);
        return isAdded;
    }

    /// <summary>The master's multipliers, its θ, and y = θF'd.</summary>
    public void WriteMasterPrices(Span<double> prices)
    {
        var (rows, theta) = (Problem.Rows, Master.Qp.RiskWeight);
        prices.Clear();
        Master.Qp.Multipliers[..rows.FirstCount].CopyTo(prices);
        _countPrices.AsSpan(0, rows.Names - rows.FirstCount).CopyTo(prices[rows.FirstCount..]);
        prices[rows.Risk] = theta;
        for (var factor = 0; factor < Universe.FactorCount; factor++)
        {
            prices[rows.Count + factor] = theta * (Master.Qp.Exposure(Universe.Factors, factor) - Universe.BenchmarkFactors[factor]);
        }
    }
}
