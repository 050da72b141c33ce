using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Searches where the tracking-error floor makes the problem non-convex: risk must be bought, as cheaply as possible.</summary>
/// <remarks>
/// It prices against the floor's tangent, which ranks assets by the risk that they add. That finds a local optimum, so it
/// starts again from other directions: along factors to find any portfolio, and towards single assets to improve one.
/// </remarks>
internal sealed class FloorSearch(SearchState state, SwapSearch swaps)
{
    private const int MostRounds = 12;
    private const int FactorStarts = 5;
    private const int AssetStarts = 6;
    private const int ScatteredStarts = 48;
    private const int SwapPatience = 6;

    /// <summary>After less turnover than this, a portfolio in another direction would cost more to reach.</summary>
    private const double LargeTrade = 0.2;

    private double[] _direction = [];
    private double[] _prices = [];

    private Span<double> Direction => _direction.AsSpan(0, state.Universe.Width);

    /// <param name="underFloor">A portfolio that meets every limit but the floor, as a start while there is no better.</param>
    public void Run(Allocation underFloor)
    {
        Prepare();
        AimAt(state.Best ?? underFloor);
        Descend();
        var starts = state.Best is not { Measures.Turnover: < LargeTrade } ? 2 * Math.Min(FactorStarts, state.Universe.FactorCount) : 0;
        for (var start = 0; start < starts && !state.IsOver; start++)
        {
            swaps.WriteCandidates(underFloor);
            Direction.Clear();
            Kernels.AddScaled(Direction, start % 2 == 0 ? 1 : -1, state.Universe.Factors[start / 2]);
            Descend();
        }

        ImproveWhileItHelps(underFloor);
        if (state.Best is null)
        {
            Scatter(underFloor);
            ImproveWhileItHelps(state.UnderFloor ?? underFloor);
        }
    }

    /// <summary>Looks for a better portfolio from the state's candidates.</summary>
    /// <param name="direction">The active weights at which to take the first tangent.</param>
    public void DescendFrom(ReadOnlySpan<double> direction)
    {
        var before = state.Best;
        Prepare();
        direction.CopyTo(Direction);
        Descend();
        if (state.Best != before)
        {
            ImproveWhileItHelps(state.Best!);
        }
    }

    private void Prepare()
    {
        Buffers.Reset(ref _direction, state.Universe.Width);
        _prices = Lagrangian.RestingPrices(state.Universe);
    }

    private void ImproveWhileItHelps(Allocation fallback)
    {
        for (Allocation? origin = null; (state.Best ?? fallback) != origin && !state.IsOver;)
        {
            ImproveOn(origin = state.Best ?? fallback);
        }
    }

    // The riskiest portfolio is a maximum of a convex function, which has many local ones. The draws are the same for every seed.
    private void Scatter(Allocation fallback)
    {
        var random = new SeededRandom(0, RandomPurpose.FloorStarts);
        for (var start = 0; start < ScatteredStarts && state.Best is null && !state.IsOver; start++)
        {
            AimAt(state.UnderFloor ?? fallback);
            var size = Math.Sqrt(Kernels.Dot(Direction, Direction) / state.Universe.Count) * (start % 2 == 0 ? 2 : 20);
            for (var asset = 0; asset < state.Universe.Count; asset++)
            {
                Direction[asset] += size * random.NextNormal();
            }

            Descend();
        }
    }

    private void ImproveOn(Allocation origin)
    {
        AimAt(origin);
        if (state.Master.Solve(state.Candidates, double.PositiveInfinity) != BandOutcome.UnderFloor)
        {
            return;
        }

        state.Master.ClimbToFloor(Direction);
        PriceAgainstTangent();
        var (before, pushes) = (state.Best, ChoosePushes(origin));
        swaps.TryMoves(origin, SwapPatience, Direction);
        foreach (var asset in pushes.TakeWhile(_ => !state.IsOver && state.Best == before))
        {
            var isFull = origin.Assets.Length == state.Problem.MaxNames && Array.BinarySearch(origin.Assets, asset) < 0;
            var spare = origin.Assets.Where(held => isFull && !state.Problem.Pieces.MustHold(held));
            AimAt(origin, spare.OrderBy(held => Math.Abs(origin.WeightOf(held))).FirstOrDefault(SwapSearch.None), asset);
            Direction[asset] = state.Problem.Pieces.Span(asset).Upper - state.Universe.Benchmark[asset];
            Descend();
        }
    }

    // Column generation with the tangent as one more row. When pricing's set is no better, a cautious one is tried.
    private void Descend()
    {
        Allocation? reached = null;
        var isCautious = false;
        for (var round = 0; round < MostRounds && !state.IsOver; round++)
        {
            var solved = state.Candidates.Fingerprint;
            var next = state.TryCandidates(Direction).Outcome == BandOutcome.UnderFloor ? state.Master.ToAllocation() : null;
            var isProgress = next is not null && (reached is null || IsBetter(next.Measures, reached.Measures));
            if (!isProgress && (isCautious || reached is null))
            {
                return;
            }

            if (isProgress)
            {
                reached = next;
                state.Master.Qp.ActiveWeights(Direction);
                PriceAgainstTangent();
            }

            isCautious = !isProgress || !IsOnFloor(reached!.Measures);
            if (isCautious)
            {
                FavourHoldings(reached!);
            }

            state.Pricing.Choose();
            state.Pricing.WriteTaken(state.Candidates);
            if (isProgress && state.Candidates.Fingerprint == solved)
            {
                return;
            }
        }
    }

    private bool IsOnFloor(PortfolioMeasures measures) => measures.TrackingError * measures.TrackingError >= state.Problem.Rows.RiskFloor * (1 - 1e-6);

    private bool IsBetter(PortfolioMeasures next, PortfolioMeasures last) => IsOnFloor(last)
        ? IsOnFloor(next) && next.Objective < last.Objective - (0.01 * state.Problem.Tolerance)
        : next.TrackingError > last.TrackingError * (1 + 1e-5);

    // Keeping every name that the master wanted keeps the rows feasible, and leaves pricing the remaining places.
    private void FavourHoldings(Allocation portfolio)
    {
        for (var i = 0; i < portfolio.Assets.Length; i++)
        {
            var (asset, weight) = (portfolio.Assets[i], portfolio.Weights[i]);
            if (Math.Abs(weight - Candidate.Near(state.Problem, asset, weight).Bounds(state.Problem).Nearest(0)) > 1e-9)
            {
                state.Pricing.Gains[asset] = -AssetTable.Forbidden;
            }
        }
    }

    private void AimAt(Allocation portfolio, int leaving = SwapSearch.None, int entering = SwapSearch.None)
    {
        swaps.WriteCandidates(portfolio, leaving, entering);
        portfolio.WriteActiveWeights(state.Universe.Benchmark, Direction);
    }

    private void PriceAgainstTangent()
    {
        state.WriteMasterPrices(_prices);
        state.Pricing.ComputeGains(state.Universe, _prices, state.Master.Tangents.Multiplier, state.Master.Tangents.Gradient);
    }

    // The tangent misses the variance that a large purchase of one asset adds by itself.
    private int[] ChoosePushes(Allocation origin)
    {
        var (problem, tangents) = (state.Problem, state.Master.Tangents);
        var (floor, weights) = (Math.Sqrt(problem.Rows.RiskFloor), new double[problem.Section.Count]);
        for (var i = 0; i < origin.Assets.Length; i++)
        {
            weights[origin.Assets[i]] = origin.Weights[i];
        }

        return [.. Enumerable.Range(0, weights.Length).Where(asset => problem.Pieces.Span(asset).Upper > weights[asset] + 1e-6).OrderByDescending(RiskPerTrade).Take(AssetStarts)];

        double RiskPerTrade(int asset)
        {
            var room = Math.Min(problem.Pieces.Span(asset).Upper - weights[asset], origin.Measures.Turnover / 2);
            return (2 * floor * tangents.Gradient[asset]) + (room * problem.Section.Risk.VarianceOf(asset));
        }
    }
}
