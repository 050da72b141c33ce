using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified.Splitting;

/// <summary>Where branching starts from.</summary>
internal sealed record Root(double[] Prices, double[] Choices, double Bound);

/// <summary>Keeps the assets that a better portfolio could hold. With a full matrix, a new split for those alone rules out more, in turn.</summary>
/// <param name="state">The search.</param>
/// <param name="relaxation">Shared with branching.</param>
/// <param name="mostToBranchOn">With a factor for each asset, a node of more is too dear. The split then takes pairs, for one good bound.</param>
internal sealed class CoreRefiner(SearchState state, Relaxation relaxation, int mostToBranchOn)
{
    private const int MostAssets = 600;
    private const int MostSplitsInTurn = 5;
    private const int IterationsBetweenSplits = 300;

    /// <summary>As a share of the gap at the last split.</summary>
    private const double WorthwhileNarrowing = 0.7;

    private readonly Annealing _annealing = new(state);
    private Stances[] _allowed = [];
    private Root _root = new([], [], 0);
    private CoreSplit? _split;
    private double _lastGap;
    private int _lastIteration;

    public AssetTable Core { get; } = new();

    /// <summary>The least bound on the portfolios that are not in the core.</summary>
    public double LeastRuledOut { get; private set; }

    /// <summary>Whether the gap has narrowed enough since the last split for another to be worth its time.</summary>
    public bool MayHelp => state.Problem.Section.Risk.Split.IsRough && state.Best is not null && Core.Count <= MostAssets
        && Gap < WorthwhileNarrowing * _lastGap;

    /// <summary>Whether branching has also had its turn.</summary>
    public bool IsDue => state.Iterations >= _lastIteration + IterationsBetweenSplits && MayHelp;

    private double Gap => state.Cutoff - _root.Bound;

    /// <summary>Starts from a relaxation of the whole universe that has just been solved.</summary>
    public Root Start()
    {
        var universe = state.Universe;
        state.Pricing.Price(universe, state.BoundPrices);
        LeastRuledOut = state.Pricing.RuleOutStances(state.Cutoff);
        Core.LoadHoldable(universe);
        universe.AllowAll();
        var choices = relaxation.Dual.Choices.Columns([.. Enumerable.Range(0, Core.Count).Select(Core.AssetAt)], universe.Pieces.Depth);
        _split = null;
        (_allowed, _lastGap, _lastIteration) = ([.. Core.Allowed], double.PositiveInfinity, state.Iterations);
        return _root = new Root(relaxation.Prices, [.. choices.All], state.Bound);
    }

    /// <summary>Returns a new start for branching, or null when there is no use in any.</summary>
    public Root? Refine()
    {
        Core.Allow(_allowed);
        Core.AllowNameCounts(state.Universe.NameCounts());
        Ascend(_root.Prices);
        _annealing.Run(Core, relaxation.Dual);
        RuleOut();
        for (var round = 0; round < MostSplitsInTurn && !state.IsOver; round++)
        {
            var (count, gap) = (Core.Count, Gap);
            var isSplit = TrySplit();
            var hasStalled = round > 0 && Gap > 0.95 * gap && Core.Count > 0.8 * count;
            if (!isSplit || hasStalled)
            {
                break;
            }
        }

        (_allowed, _lastGap, _lastIteration) = ([.. Core.Allowed], Gap, state.Iterations);
        return Core.RiskSlopes is null && Core.FactorCount <= mostToBranchOn ? _root : null;
    }

    private bool TrySplit()
    {
        int[] kept = [.. Enumerable.Range(0, Core.Count).Where(entry => Core.Allowed[entry] != Stances.Out)];
        // It is charged as the nodes that would take as long.
        if (kept.Length == 0 || !state.TrySpend(10 + (kept.Length * kept.Length / 400)))
        {
            return false;
        }

        var (worths, weights) = (Worths(kept), Kernels.Gather(relaxation.Dual.Weights, kept));
        KeepHoldable();
        _split = Improved(new CoreSplit(Core, hasPairs: kept.Length > mostToBranchOn), kept, worths);
        Ascend(Lagrangian.PricesAt(Core, relaxation.Prices, weights));
        _annealing.Run(Core, relaxation.Dual);
        RuleOut();
        return _split is not null;
    }

    private CoreSplit? Improved(CoreSplit split, int[] kept, AssetWorth[] worths)
    {
        split.Start(_split, kept);
        var worth = new SplitWorth(split, worths);
        if (!new DiagonalSearch(split, worth).TryImprove(Gap))
        {
            return null;
        }

        if (split.Pairs is { } pairs)
        {
            new PairSearch(split, pairs, worth).Run();
        }

        return split.TryApply() ? split : null;
    }

    private AssetWorth[] Worths(int[] entries)
    {
        var slopes = new double[Core.Width];
        Lagrangian.Slopes(Core, relaxation.Prices, slopes);
        var costs = new PieceCosts(Core, relaxation.Prices, slopes, extraCurvature: 0);
        var worths = new AssetWorth[entries.Length];
        for (var i = 0; i < entries.Length; i++)
        {
            var paired = _split?.Pairs is { } pairs ? Kernels.Dot(pairs[entries[i]], relaxation.Dual.Weights) : 0;
            worths[i] = new AssetWorth(Core, entries[i], costs, relaxation, paired);
        }

        return worths;
    }

    private void KeepHoldable()
    {
        var (universe, allowed) = (state.Universe, Enumerable.Repeat(Stances.Out, state.Universe.Count).ToArray());
        for (var entry = 0; entry < Core.Count; entry++)
        {
            allowed[Core.AssetAt(entry)] = Core.Allowed[entry];
        }

        universe.Allow(allowed);
        Core.LoadHoldable(universe);
        universe.AllowAll();
    }

    private void Ascend(double[] prices)
    {
        var bound = state.Pricing.Price(Core, prices);
        relaxation.Start(Core, prices, Math.Min(Gap, CertifiedSearch.TypicalGain(state.Problem)) / 4);
        for (var round = 0; round < 10 && (round < 2 || (bound < state.Cutoff && relaxation.Ceiling - bound > 0.02 * (state.Cutoff - bound))); round++)
        {
            bound = Math.Max(bound, relaxation.Advance(state.Cutoff));
        }

        _root = new Root(relaxation.Prices, [.. relaxation.Dual.Choices.All], Math.Max(_root.Bound, bound));
        state.OfferBound(Math.Min(_root.Bound, LeastRuledOut));
        if (!state.IsOver && relaxation.TryRound(state.Candidates) && state.AreCandidatesNew())
        {
            state.Guide(relaxation.Prices);
            state.TryCandidates();
        }
    }

    private void RuleOut()
    {
        if (state.Pricing.Price(Core, relaxation.Prices) < state.Cutoff)
        {
            LeastRuledOut = Math.Min(LeastRuledOut, state.Pricing.RuleOutStances(state.Cutoff));
        }
    }
}
