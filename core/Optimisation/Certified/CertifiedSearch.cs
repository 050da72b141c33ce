using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Certified.Splitting;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>The certified method. Each stage costs more than the last, and runs only while a gap remains.</summary>
/// <remarks>An instance keeps its work arrays between rebalances, and nothing else. It is for one thread.</remarks>
internal sealed class CertifiedSearch
{
    private const int MostAscentRounds = 14;
    private const int ManyEntrants = 3;
    private const int SwapPatience = 6;
    private const int SwapPatienceInWideGap = 64;

    /// <summary>In optimality tolerances: 5 basis points.</summary>
    private const int WideGap = 500;

    /// <summary>A proof stops as soon as it holds, so one for looser limits must go much further the same way.</summary>
    private const double RefutationScale = 1000;

    private readonly BudgetBalance _balance = new();
    private readonly SearchState _state;
    private readonly Relaxation _relaxation;
    private readonly SwapSearch _swaps;
    private readonly RowRepair _repair;
    private readonly FloorSearch _floor;
    private readonly BranchAndBound _branching;

    /// <param name="solver">For masters.</param>
    /// <param name="mostToBranchOn">See <see cref="CoreRefiner"/>.</param>
    public CertifiedSearch(IQpSolver solver, int mostToBranchOn = 220)
    {
        _state = new SearchState(solver);
        _relaxation = new Relaxation(_state.Pricing);
        _swaps = new SwapSearch(_state);
        _repair = new RowRepair(_state);
        _floor = new FloorSearch(_state, _swaps);
        _branching = new BranchAndBound(_state, _relaxation, new CoreRefiner(_state, _relaxation, mostToBranchOn), _floor);
    }

    /// <summary>The last run's, if it needed no branching.</summary>
    public Refutation? Refutation { get; private set; }

    /// <summary>The size of one name's gain, as a first scale for smoothing.</summary>
    public static double TypicalGain(Problem problem)
    {
        var weight = problem.TypicalWeight;
        var slope = (Kernels.MaxMagnitude(problem.Slopes) / 4) + (problem.TurnoverPrice / 4);
        return (weight * (slope + (weight * problem.Section.Profile.LargestAssetVariance / 10))) + problem.Tolerance;
    }

    /// <param name="problem">The rebalance.</param>
    /// <param name="budget">When to stop.</param>
    /// <param name="earlier">Of a problem on the same date with other limits; null for none.</param>
    /// <param name="known">A portfolio within the limits to improve on; null for none.</param>
    public SearchResult Run(Problem problem, SearchBudget budget, Refutation? earlier = null, Allocation? known = null)
    {
        Refutation = null;
        if (problem.IsContradictory)
        {
            return new SearchResult(null, double.PositiveInfinity, 0);
        }

        _state.Start(problem, budget);
        if (earlier is not null && _state.Pricing.Price(_state.Universe, earlier.For(_state.Universe, RefutationScale)) >= _state.Cutoff)
        {
            return new SearchResult(null, double.PositiveInfinity, 0);
        }

        if (known is not null)
        {
            _state.Adopt(known);
        }

        _state.PriceUniverse(_state.MasterPrices);
        if (!_state.IsOver && problem.PreviousGross > 0)
        {
            GenerateColumns();
        }

        if (!_state.IsOver)
        {
            MaximiseBound();
        }

        Refutation = _state.Best is null && _state.Bound >= _state.Cutoff ? new Refutation(problem.Rows, _state.BoundPrices) : null;
        if (!_state.IsOver && _state is { Best: null, UnderFloor: null } && _relaxation.TryRound(_state.Candidates))
        {
            _repair.Run();
        }

        var isBoundNonConvex = problem.IsUnderFloorAt(_state.BoundPrices);
        if (!_state.IsOver && (_state.BestIsNonConvex ? _state.Best : _state.Best is null || isBoundNonConvex ? _state.UnderFloor : null) is { } start)
        {
            _floor.Run(start);
        }

        if (!_state.BestIsNonConvex)
        {
            // A bound this weak will not guide branching, so swaps get the budget first.
            _swaps.Run(_state.Cutoff - _state.Bound > WideGap * problem.Tolerance ? SwapPatienceInWideGap : SwapPatience);
        }

        if (!_state.IsOver)
        {
            _branching.Run();
        }

        Polish();
        var isProvenInfeasible = _state.Best is null && _state.Bound >= _state.Cutoff;
        return new SearchResult(_state.Best, isProvenInfeasible ? double.PositiveInfinity : _state.Bound, _state.Iterations);
    }

    // Master and pricing in turn, from the previous holdings, for as long as the portfolio improves.
    private void GenerateColumns()
    {
        var (pricing, previous) = (_state.Pricing, _state.Problem.Previous);
        for (var asset = 0; asset < _state.Universe.Count; asset++)
        {
            pricing.Gains[asset] = previous[asset] != 0 ? -Math.Abs(previous[asset]) : 2 + Math.Clamp(pricing.Gains[asset], -1, 1);
        }

        pricing.Choose();
        _state.Candidates.Clear();
        foreach (var asset in pricing.Taken)
        {
            _state.Candidates.Add(Candidate.Near(_state.Problem, asset, previous[asset]));
        }

        while (!_state.IsOver && _state.AreCandidatesNew() && TryAndPrice().Improved)
        {
            pricing.WriteTaken(_state.Candidates);
            if (!_state.IsOver && _state.Universe.Costs.Impact is null && _state.Master.CountNew(_state.Candidates) >= ManyEntrants)
            {
                _balance.Apply(_state.Candidates, _state.Universe, _state.MasterPrices, pricing.Slopes);
            }
        }
    }

    // A proof allows 0.01 bp. One or two more masters usually take even that, so equal problems end on the same portfolio.
    private void Polish()
    {
        var negligible = 0.01 * _state.Problem.Tolerance;
        while (_state.HasBudget && _state.Best?.Objective - _state.Bound > negligible && !_state.BestIsNonConvex)
        {
            _state.PriceUniverse(_state.BestPrices);
            _state.Pricing.WriteTaken(_state.Candidates);
            if (!_state.AreCandidatesNew() || !TryAndPrice().Improved)
            {
                return;
            }
        }
    }

    private (BandOutcome Outcome, bool Improved) TryAndPrice()
    {
        var (outcome, improved) = _state.TryCandidates();
        if (outcome != BandOutcome.Infeasible)
        {
            _state.PriceUniverseAtMaster();
        }

        return (outcome, improved);
    }

    private void MaximiseBound()
    {
        var (problem, universe) = (_state.Problem, _state.Universe);
        _state.Pricing.Price(universe, _state.BoundPrices);
        var scale = Math.Min(TypicalGain(problem), _state.Cutoff - _state.Bound);
        _relaxation.Start(universe, _state.BoundPrices, scale / 4);
        _relaxation.Prices[problem.Rows.Names] = _state.Pricing.NamePrice();
        for (var round = 0; round < MostAscentRounds && !_state.IsOver; round++)
        {
            _state.OfferBound(_relaxation.Advance(_state.Cutoff), _relaxation.Prices);
            var headroom = _relaxation.Ceiling - _state.Bound;
            var hasGrown = problem.Section.Risk.Split.HasResidual && AddResidualFactor();
            if (headroom < scale && TryRounding(isGenerous: false) is BandOutcome.Infeasible or BandOutcome.CutOff)
            {
                TryRounding(isGenerous: true);
            }

            if (!hasGrown && headroom <= 0.05 * Math.Min(scale / 10, _state.Cutoff - _state.Bound))
            {
                break;
            }
        }
    }

    private BandOutcome? TryRounding(bool isGenerous)
    {
        if (_state.IsOver || !_relaxation.TryRound(_state.Candidates, isGenerous) || !_state.AreCandidatesNew())
        {
            return null;
        }

        _state.Guide(_relaxation.Prices);
        var (outcome, _) = TryAndPrice();
        _relaxation.Refresh();
        return outcome;
    }

    // Whether the relaxed portfolio had residual risk enough to matter.
    private bool AddResidualFactor()
    {
        double[] activeWeights = [.. _relaxation.Dual.Weights];
        Kernels.AddScaled(activeWeights, -1, _state.Universe.Benchmark);
        var isAdded = _state.AddResidualFactor(activeWeights, _relaxation.Prices);
        _relaxation.Refresh();
        var rows = _state.Problem.Rows;
        var price = _relaxation.Prices[rows.Count + _state.Universe.FactorCount - 1];
        return isAdded && price * price / _relaxation.Prices[rows.Risk] > 0.02 * (_state.Cutoff - _state.Bound);
    }
}
