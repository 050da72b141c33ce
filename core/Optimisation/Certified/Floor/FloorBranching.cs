using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>Proves, or finds, the best portfolio where the tracking-error floor is not convex, by branching on weights and exposures.</summary>
/// <remarks>A region's bound narrows it, and a narrower region has a better bound. It is split when that stops helping.</remarks>
internal sealed class FloorBranching
{
    /// <summary>A region is solved again, whole, while a measure of it shrinks to this share.</summary>
    private const double Closing = 0.7;

    private const int WorkOfTightening = 14;
    private const int CornersInAnIteration = 500;

    private readonly SearchState _state;
    private readonly FloorSearch _search;
    private readonly CornerTable _table = new();
    private readonly CornerSimplex _simplex;
    private readonly CornerLifts _lifts;
    private readonly RegionProgram _program;
    private readonly RegionSolution _solution;
    private readonly RegionNarrower _narrower;
    private readonly ExposureNarrower _exposures;
    private readonly StanceChooser _stances;
    private readonly PriorityQueue<Region, (double Bound, int Order)> _open = new();
    private double _leastClosed;
    private int _created;
    private int _solved;
    private int _nextDescent;

    public FloorBranching(SearchState state, FloorSearch search)
    {
        (_state, _search, _simplex, _program) = (state, search, new CornerSimplex(_table), new RegionProgram(_table));
        (_lifts, _solution) = (new CornerLifts(_table, _simplex), new RegionSolution(_table, _program));
        (_narrower, _stances) = (new RegionNarrower(_table, _program, _lifts), new StanceChooser(_table, _program, _lifts));
        _exposures = new ExposureNarrower(_table, _program, _lifts, _simplex);
    }

    /// <summary>At most the objective of any portfolio that it was given.</summary>
    public double Bound => Math.Min(_leastClosed, LeastOpen);

    /// <summary>The bound of the region that is next.</summary>
    public double LeastOpen => _open.Count > 0 ? _open.Peek().Bound : double.PositiveInfinity;

    public void Start()
    {
        _open.Clear();
        (_leastClosed, _created, _solved, _nextDescent) = (double.PositiveInfinity, 0, 0, 0);
    }

    /// <summary>Takes over the portfolios that keep to a table's stances.</summary>
    public void Add(AssetTable table, double bound)
    {
        var problem = _state.Problem;
        if (_created == 0)
        {
            _program.Start(problem);
        }

        var slots = new Slot[table.Count];
        for (var entry = 0; entry < slots.Length; entry++)
        {
            var asset = table.AssetAt(entry);
            var guess = _state.Best?.WeightOf(asset) ?? problem.Previous[asset];
            slots[entry] = new Slot(asset, table.Allowed[entry], Interval.All, guess, IsLoose: true).Within(problem.Pieces, Interval.All);
        }

        var turnover = Math.Min(problem.Rows.Upper[problem.Rows.Turnover], problem.PreviousGross + problem.MostGross);
        var (exposures, prices) = (_program.Covers.Secants.WidestRanges(problem), new double[Kernels.Pad(_program.RowCount)]);
        Enqueue(new Region(slots, exposures, turnover, MostDrift: 0, prices, bound) { NameCounts = table.NameCounts() });
    }

    /// <summary>Works on the next region.</summary>
    public void Step()
    {
        // What trimming and narrowing rule out is only known to reach the cutoff.
        Close(_state.Cutoff);
        if (_open.Dequeue().Trimmed(_state.Problem) is { } region)
        {
            Process(region);
        }
    }

    private static double SecantRoom(Region region) => region.Exposures.Sum(range => range.Width * range.Width);

    private void Enqueue(Region region) => _open.Enqueue(region, (region.Bound, _created++));

    private void Close(double bound) => _leastClosed = Math.Min(_leastClosed, bound);

    private void Process(Region region)
    {
        var problem = _state.Problem;
        double[] prices = [.. region.Prices];
        _state.CountIteration();
        _program.Write(region);
        _state.CountWork(_table.Corners / CornersInAnIteration);
        var own = Solve(prices);
        // A degenerate programme can leave prices so large that rounding swamps the bound, for all the regions that inherit them.
        var rounding = Pricing.RoundingAllowance * _table.Magnitude(prices);
        if (own < _state.Cutoff && !(rounding < 0.1 * (_state.Cutoff - Math.Max(own, region.Bound))))
        {
            Array.Clear(prices);
            own = Solve(prices);
        }

        var bound = Math.Max(own, region.Bound);
        if (bound < _state.Cutoff && double.IsFinite(own))
        {
            _solution.Read(problem, region, _simplex, prices, leastRiskPrice: (_state.FloorPrice ?? 1) / 2);
            TryPortfolio(own);
        }

        if (bound >= _state.Cutoff || !double.IsFinite(own))
        {
            Close(bound);
            return;
        }

        Close(_state.Cutoff);
        var narrow = _narrower.Narrow(problem, region with { Slots = _solution.Slots, Prices = prices, Bound = bound }, _state.Cutoff - own);
        var byStance = _stances.Choose(problem, _solution, narrow, _state.Cutoff - own);
        if (byStance?.Beats(_solution.Error, _state.Cutoff - bound) != true)
        {
            _state.CountWork(WorkOfTightening);
            narrow = _exposures.Narrow(problem, narrow, _state.Cutoff, own);
        }

        var isClosing = _state.Cutoff - bound < Closing * (_state.Cutoff - region.Bound)
            || narrow.SpareTurnover(problem) < Closing * region.SpareTurnover(problem)
            || SecantRoom(narrow) < Closing * SecantRoom(region);
        var parts = isClosing ? [narrow] : RegionSplitter.Split(problem, narrow, _solution, byStance, _state.Cutoff - bound);
        Close(parts.Length == 0 ? bound : double.PositiveInfinity);
        Array.ForEach(parts, Enqueue);
    }

    // Returns the programme's bound.
    private double Solve(double[] prices)
    {
        var tolerance = _state.Problem.Tolerance;
        var enough = _state.Cutoff + tolerance - _program.Constant;
        _simplex.Maximise(prices, enough, tieBreak: 1e-5 * tolerance, mostSteps: 100 + (10 * _table.Rows));
        return _program.BoundFrom(_lifts.Price(prices));
    }

    private void TryPortfolio(double bound)
    {
        // The regions' solutions are starts in many directions. They are tried ever less often.
        if (++_solved >= _nextDescent && _state.HasBudget && _solution.TryRound(_state.Candidates) && _state.AreCandidatesNew())
        {
            _nextDescent = _solved + 2 + (_solved / 10);
            _state.Master.ExpectFloor();
            _search.DescendFrom(_solution.Direction);
            return;
        }

        if (_state.HasBudget && bound + _solution.Error < _state.Cutoff && !_solution.Mixes.Exists(mix => mix.Size > 0))
        {
            _solution.WriteCandidates(_state.Candidates);
            // A set that was tried may still have a better local optimum in this direction.
            if (_state.AreCandidatesNew() || _solution.Error < 0.2 * (_state.Cutoff - bound))
            {
                _state.Master.ExpectFloor();
                _state.TryCandidates(_solution.Direction);
            }
        }
    }
}
