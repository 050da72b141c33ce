using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Certified.Floor;
using Portfolio.Core.Optimisation.Certified.Splitting;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Closes the gap that the relaxation leaves, by deciding partly held assets one at a time, lowest bound first.</summary>
/// <remarks>
/// The bound on the whole problem is the least over all nodes: open, pruned or given up. Each of those comes from
/// <see cref="Pricing"/>, so a poor ascent or a poor choice of branch costs time and never validity.
/// </remarks>
internal sealed class BranchAndBound(SearchState state, Relaxation relaxation, CoreRefiner refiner, FloorSearch floorSearch)
{
    // A master costs about as much as a node, so it is solved only now and then until few shares are undecided.
    private const int FewUndecided = 8;
    private const int NodesBetweenRoundings = 6;

    private const int WorkBetweenWalks = 1000;
    private const int FewAssets = 100;

    private const double LeastPartOfName = 0.05;

    /// <summary>In optimality tolerances: half a basis point.</summary>
    private const int WideGap = 50;

    /// <summary>The product of the shares of the gap that the two children close.</summary>
    private const double LeastClosedByCount = 0.02;

    private readonly AssetTable _core = refiner.Core;
    private readonly PriorityQueue<Node, (double Bound, int Order)> _open = new();
    private readonly BranchChooser _chooser = new();
    private readonly Pace _pace = new(state);
    private readonly FloorBranching _floor = new(state, floorSearch);
    private readonly Annealing _annealing = new(state);
    private readonly AssetTable _part = new();
    private AssetTable _table = refiner.Core;
    private int[]? _partEntries;
    private Node _root = null!;
    private long _nextAnnealing;
    private int _walks;
    private double _leastClosed;
    private int _created;
    private bool? _doCountsHelp;

    private double LeastOpen => _open.Count > 0 ? _open.Peek().Bound : double.PositiveInfinity;

    /// <summary>Starts from a relaxation of the whole universe that has just been solved.</summary>
    public void Run()
    {
        for (var root = refiner.Start(); root is not null;)
        {
            Search(root);
            root = !state.IsOver && refiner.MayHelp ? refiner.Refine() : null;
        }
    }

    private void Search(Root root)
    {
        (_leastClosed, _created, _doCountsHelp) = (refiner.LeastRuledOut, 0, null);
        _root = new Node([.. _core.Allowed], _core.NameCounts(), root.Prices, root.Choices, root.Bound, Estimate: root.Bound);
        (_partEntries, _nextAnnealing, _walks) = (null, state.Work + WorkBetweenWalks, 0);
        _open.Clear();
        _chooser.Start(_core);
        _floor.Start();
        _pace.Start(root.Bound);
        Enqueue(_root);
        for (var next = state.IsOver ? null : _open.Dequeue(); next is not null;)
        {
            // Following one child down finds portfolios early; the queue then raises the bound.
            var child = Process(next);
            if (child is not null && (state.IsOver || !IsWorthPlunging(child)))
            {
                Enqueue(child);
                child = null;
            }

            next = child ?? (refiner.IsDue ? null : NextNode());
        }

        state.OfferBound(Math.Min(Math.Min(_leastClosed, _floor.Bound), LeastOpen));
    }

    private Node? NextNode()
    {
        AnnealIfDue();
        while (!state.IsOver && _floor.LeastOpen < Math.Min(LeastOpen, state.Cutoff))
        {
            if (GivesUp(_floor.LeastOpen, isAtFloor: true))
            {
                return null;
            }

            _floor.Step();
            AnnealIfDue();
        }

        return !state.IsOver && _open.Count > 0 && !GivesUp(LeastOpen, isAtFloor: false) ? _open.Dequeue() : null;
    }

    // Among many assets a walk helps only in a wide gap at the floor. It starts hotter there, and each waits longer than the last.
    private void AnnealIfDue()
    {
        var isSmall = state.Universe.Count <= FewAssets;
        var isFarAtFloor = state.Cutoff - _floor.LeastOpen > WideGap * state.Problem.Tolerance;
        if (state.Work >= _nextAnnealing && !state.IsOver && (isSmall || isFarAtFloor))
        {
            Ascend(_root);
            _annealing.Run(_core, relaxation.Dual, heatScale: (isSmall ? 1.0 : 4.0) / (1 << (2 * (_walks++ % 3))));
            _nextAnnealing = state.Work + (isSmall ? WorkBetweenWalks : state.Work / 2);
        }
    }

    private bool GivesUp(double bound, bool isAtFloor)
    {
        if (refiner.MayHelp || !_pace.IsFarBehind(bound, isAtFloor))
        {
            return false;
        }

        state.GiveUp();
        return true;
    }

    private bool IsWorthPlunging(Node child) =>
        _open.Count == 0 || state.Best is null || child.Bound - _open.Peek().Bound <= 0.5 * (state.Cutoff - _open.Peek().Bound);

    private void Enqueue(Node node) => _open.Enqueue(node, (node.Bound, _created++));

    private Node? Close(double bound)
    {
        _leastClosed = Math.Min(_leastClosed, bound);
        return null;
    }

    // No branch on names closes the gap of a portfolio that has to buy risk.
    private Node? HandToFloor(double bound)
    {
        _floor.Add(_table, bound);
        return null;
    }

    // Queues one child and returns the other; null when the node is closed.
    private Node? Process(Node node)
    {
        if (node.Bound >= state.Cutoff)
        {
            return Close(node.Bound);
        }

        node = node.Compacted(_core.Pieces.Depth);
        var bound = Ascend(node);
        // The ascent stops short, often at the parent's bound, and would teach that the branch did nothing.
        var estimate = bound >= state.Cutoff ? state.Cutoff : Math.Clamp((bound + relaxation.Ceiling) / 2, bound, state.Cutoff);
        _chooser.Learn(node.Branch, Math.Max(estimate - node.Estimate, 0));
        if (bound >= state.Cutoff)
        {
            return Close(bound);
        }

        Close(state.Pricing.RuleOutStances(state.Cutoff));
        if (state.Problem.IsUnderFloorAt(relaxation.Prices))
        {
            return HandToFloor(bound);
        }

        var choice = _chooser.Choose(_table, relaxation.Dual, state.Pricing.Gains, relaxation.Prices[state.Problem.Rows.Names]);
        if (_chooser.Undecided <= FewUndecided || state.Iterations % NodesBetweenRoundings == 0 || state.Best is null)
        {
            var atMaster = Round();
            bound = Math.Max(bound, atMaster);
            if (double.IsFinite(atMaster) && bound < state.Cutoff)
            {
                choice = _chooser.ChooseByRegret(relaxation.Dual, state.Pricing, relaxation.Prices[state.Problem.Rows.Names]) ?? choice;
            }
        }

        if (bound < state.Cutoff && choice is null && state.Problem.Rows.RiskFloor > 0)
        {
            return HandToFloor(bound);
        }

        if (bound >= state.Cutoff || choice is not var (near, far))
        {
            return Close(bound);
        }

        var parent = new Node([.. _table.Allowed], node.NameCounts, relaxation.Prices, [.. relaxation.Dual.Choices.All], bound, estimate)
        {
            Entries = node.Entries,
        };
        var (first, second) = ByCount(parent) ?? (parent.Taking(near), parent.Taking(far));
        Enqueue(second);
        return first;
    }

    // Where least weights fill the budget, a part of a name in the count is most of the gap. One trial shows whether it is.
    private (Node Near, Node Far)? ByCount(Node parent)
    {
        var names = relaxation.Dual.Shares[.._table.Count].ToArray().Sum();
        var isFractional = Math.Abs(names - Math.Round(names)) >= LeastPartOfName && names >= _table.MinNames && names <= _table.MaxNames;
        if (_doCountsHelp == false || state.Best is null || state.IsOver || !isFractional)
        {
            return null;
        }

        var total = parent.NameCounts.Length - 1;
        var fewer = parent.Taking(new Branch(total, Interval.AtMost(Math.Floor(names)), distance: 0));
        var more = parent.Taking(new Branch(total, Interval.AtLeast(Math.Ceiling(names)), distance: 0));
        _doCountsHelp ??= ShareClosedBy(fewer) * ShareClosedBy(more) >= LeastClosedByCount;
        return _doCountsHelp == false ? null : Math.Round(names) < names ? (fewer, more) : (more, fewer);
    }

    private double ShareClosedBy(Node child) => Math.Min((Ascend(child) - child.Bound) / (state.Cutoff - child.Bound), 1);

    // Tries the portfolio nearest the relaxation. When that is whole, the master's exact multipliers finish the ascent's bound.
    private double Round()
    {
        var isWhole = _chooser.Undecided == 0;
        for (var isGenerous = false; !state.IsOver && relaxation.TryRound(state.Candidates, isGenerous) && (state.AreCandidatesNew() || isWhole); isGenerous = true)
        {
            state.Guide(relaxation.Prices);
            if (state.TryCandidates().Outcome is not (BandOutcome.Infeasible or BandOutcome.CutOff) || isGenerous || isWhole)
            {
                return isWhole ? state.Pricing.Price(_table, MasterPrices()) : double.NegativeInfinity;
            }
        }

        return double.NegativeInfinity;
    }

    private double[] MasterPrices()
    {
        var (qp, weights) = (state.Master.Qp, new double[state.Universe.Width]);
        qp.ActiveWeights(weights);
        Kernels.AddScaled(weights, 1, state.Universe.Benchmark);
        return Lagrangian.PricesAt(_table, state.MasterPrices, _table.Gather(weights));
    }

    private void Load(Node node)
    {
        if (node.Entries is not null && node.Entries != _partEntries)
        {
            _part.LoadPart(_core, _partEntries = node.Entries);
        }

        _table = node.Entries is null ? _core : _part;
        _table.Allow(node.Allowed);
        _table.AllowNameCounts(node.NameCounts);
    }

    private double Ascend(Node node)
    {
        state.CountIteration();
        Load(node);
        var bound = Math.Max(node.Bound, state.Pricing.Price(_table, node.Prices));
        if (bound >= state.Cutoff)
        {
            return bound;
        }

        var gap = Math.Min(state.Cutoff - bound, CertifiedSearch.TypicalGain(state.Problem));
        relaxation.Start(_table, node.Prices, gap / 6);
        relaxation.Dual.Recentre(node.Choices);
        for (var round = 0; round < 5; round++)
        {
            bound = Math.Max(bound, relaxation.Advance(state.Cutoff));
            if (bound >= state.Cutoff || relaxation.Ceiling - bound <= 0.15 * Math.Min(gap, state.Cutoff - bound))
            {
                break;
            }
        }

        return bound;
    }
}
