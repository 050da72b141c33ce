using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>Cuts the weights that a draft's limits allow into <see cref="Pieces"/>.</summary>
internal sealed class PieceCutter
{
    private readonly ProblemDraft _draft;
    private readonly AssetLimits _limits;
    private readonly Interval _possible;
    private readonly bool _hasSides;
    private readonly bool _hasStay;

    public PieceCutter(ProblemDraft draft)
    {
        (_draft, _limits, _possible) = (draft, draft.Assets, draft.PossibleWeights);
        (_hasSides, _hasStay) = (double.IsFinite(draft.MostOverlap), _limits.LeastTrade > 0 || draft.TellsTradesApart);
        bool hasShorts = draft.MostShort > 0, hasBarrier = double.IsFinite(draft.Barrier), hasExempt = draft.Exempt is not null;
        ReadOnlySpan<bool> eachAddsAPiece =
            [_hasSides, _hasStay, _limits.LeastTrade > 0, hasShorts, hasExempt, hasBarrier, hasBarrier && hasShorts];
        var (depth, count) = (1 + eachAddsAPiece.Count(true), draft.Section.Count);
        Pieces = new Pieces(new Matrix(depth, count), new Matrix(depth, count), new Stances[count]) { Barrier = draft.Barrier };
        if (_hasStay || _limits.LimitsTrading || hasShorts || hasExempt || hasBarrier)
        {
            CutAny();
        }
        else
        {
            CutLongOnly();
        }

        for (var asset = 0; draft.Unwanted is not null && asset < count; asset++)
        {
            Pieces.Allowed[asset] &= draft.Unwanted[asset] && !Pieces.MustHold(asset) ? Stances.Out : Stances.Out | Stances.Held;
        }
    }

    public Pieces Pieces { get; }

    /// <summary>Whether keeping the previous weight is a piece of its own.</summary>
    public bool HasStay => _hasStay;

    /// <summary>The assets whose limits on trading leave them no allowed position, with the weight that each takes.</summary>
    public SortedDictionary<int, double> Forced { get; } = [];

    // The usual case, in which an asset has one interval.
    private void CutLongOnly()
    {
        var (benchmark, allowed) = (_draft.Section.Benchmark, Pieces.Allowed);
        Span<double> firstLower = Pieces.Lower[0], firstUpper = Pieces.Upper[0];
        Span<double> lastLower = Pieces.Lower[Pieces.Depth - 1], lastUpper = Pieces.Upper[Pieces.Depth - 1];
        var last = (int)Stance.On(Pieces.Depth - 1);
        for (var asset = 0; asset < allowed.Length; asset++)
        {
            var position = _limits.Position(asset);
            var lower = double.MaxNative(position.Lower, _limits.LeastSize[asset]);
            var upper = double.MinNative(position.Upper, _possible.Upper);
            var divide = _hasSides ? double.MaxNative(lower, double.MinNative(benchmark[asset], upper)) : lower;
            (firstLower[asset], firstUpper[asset]) = (lower, divide);
            (lastLower[asset], lastUpper[asset]) = (divide, upper);

            // Arithmetic on the bits, because branches on them are mispredicted.
            var held = (divide > lower ? 2 : 0) | ((divide < upper) | (divide == lower) ? last : 0);
            allowed[asset] = (Stances)(((lower <= upper) & (upper > 0) ? held : 0) | (position.Contains(0) ? 1 : 0));
        }
    }

    private void CutAny()
    {
        Span<Interval> held = stackalloc Interval[AssetLimits.MostIntervals];
        for (var asset = 0; asset < Pieces.Allowed.Length; asset++)
        {
            var previous = _draft.Previous[asset];
            var count = _limits.WriteHeld(asset, previous, held);

            // A move back within the limits that is too small to be a trade is neither counted nor charged.
            var slack = _draft.TellsTradesApart ? Problem.NoTrade : 0;
            var (mayBeOut, mayStay) = (_limits.MayBeOut(asset, previous), _limits.MayStay(asset, previous, slack));
            if (count == 0 && !mayBeOut && !mayStay && _limits.Forced(asset, previous) is { } forced)
            {
                (Forced[asset], held[0]) = (forced, Interval.At(forced));
                (count, mayBeOut) = forced == 0 ? (0, true) : (1, false);
            }

            var exempt = _draft.Exempt?.TryGetValue(asset, out var weight) == true ? weight : double.NaN;
            (mayBeOut, mayStay) = (mayBeOut || exempt == 0, mayStay || (exempt == previous && exempt != 0));
            Pieces.Allowed[asset] = mayBeOut ? Stances.Out : Stances.None;
            var piece = 0;
            foreach (var interval in held[..count])
            {
                var isTheStay = _hasStay && mayStay && interval == Interval.At(previous);
                piece += isTheStay ? 0 : AddSizes(asset, piece, interval);
            }

            if (!double.IsNaN(exempt) && !(_hasStay && exempt == previous))
            {
                Add(asset, piece, Interval.At(exempt));
            }

            if (_hasStay && mayStay)
            {
                Add(asset, Pieces.Depth - 1, Interval.At(previous));
            }
        }
    }

    // The part within the barrier may be a single weight, which then has a piece of its own.
    private int AddSizes(int asset, int piece, Interval interval)
    {
        var barrier = interval.Lower < 0 ? -_draft.Barrier : _draft.Barrier;
        if (!interval.Contains(barrier) || interval.FurthestFrom(0) <= _draft.Barrier + Rows.Tolerance)
        {
            return AddSides(asset, piece, interval);
        }

        var added = AddSides(asset, piece, interval with { Upper = barrier });
        return added + AddSides(asset, piece + added, interval with { Lower = barrier });
    }

    private int AddSides(int asset, int piece, Interval interval)
    {
        var benchmark = _draft.Section.Benchmark[asset];
        if (!_hasSides || benchmark <= interval.Lower || benchmark >= interval.Upper)
        {
            return Add(asset, piece, interval);
        }

        var added = Add(asset, piece, interval with { Upper = benchmark });
        return added + Add(asset, piece + added, interval with { Lower = benchmark });
    }

    private int Add(int asset, int piece, Interval interval)
    {
        interval = interval.Within(_possible);
        if (interval.IsEmpty || interval == Interval.At(0))
        {
            return 0;
        }

        (Pieces.Lower[piece, asset], Pieces.Upper[piece, asset]) = interval;
        Pieces.Allowed[asset] |= Stance.On(piece);
        return 1;
    }
}
