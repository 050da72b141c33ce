using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>An asset that the master holds.</summary>
/// <param name="Asset">Its position in the cross-section.</param>
/// <param name="Piece">Where it is held. It may cross its benchmark weight into the next piece.</param>
/// <param name="Weight">A guess at its weight, for when it is new to the master.</param>
internal readonly record struct Candidate(int Asset, int Piece, double Weight)
{
    /// <summary>Counting names needs a least weight. This one stands in when there is none.</summary>
    private const double TokenWeight = 1e-8;

    /// <summary>On the piece nearest a weight.</summary>
    public static Candidate Near(Problem problem, int asset, double weight) => new(asset, problem.Pieces.Nearest(asset, weight), weight);

    /// <summary>The weights that a master gives it, at all of which it counts as a name if that matters.</summary>
    public Interval Bounds(Problem problem)
    {
        var (lower, upper) = problem.Pieces.Uncut(Asset, Piece);
        return !problem.AsksForNames ? new(lower, upper)
            : lower < 0 ? new(lower, Math.Min(upper, Math.Max(-TokenWeight, lower)))
            : new(Math.Max(lower, Math.Min(TokenWeight, upper)), upper);
    }

    /// <summary>Whether active share counts its weight, not its benchmark weight. Either is at least min(w, b).</summary>
    public bool IsUnder(Problem problem) => problem.Pieces.Upper[Piece, Asset] <= problem.Section.Benchmark[Asset];
}

/// <summary>The set of assets to which a master problem is restricted.</summary>
internal sealed class Candidates
{
    private readonly List<Candidate> _members = [];

    public ReadOnlySpan<Candidate> Members => CollectionsMarshal.AsSpan(_members);

    public int Count => _members.Count;

    /// <summary>Equal for equal sets, in whatever order they were built.</summary>
    public ulong Fingerprint { get; private set; }

    /// <summary>Whether the weights are a start for all, and not only for those that are new to the master.</summary>
    public bool IsRestart { get; private set; }

    /// <summary>Whether they keep to the rows that the set alone decides, but for the count of all names.</summary>
    public bool MeetCountsOf(Problem problem)
    {
        var rows = problem.Rows;
        Span<double> counts = stackalloc double[rows.FirstCount < rows.Names ? rows.Names : 0];
        for (var i = 0; i < Count && !counts.IsEmpty; i++)
        {
            var (asset, piece, _) = _members[i];
            rows.Counts.Add(asset, 1, counts);
            for (var row = rows.FirstCount; row < rows.FirstOfGroups; row++)
            {
                counts[row] += problem.Activity(row, asset, piece, weight: 0);
            }
        }

        for (var row = rows.FirstCount; row < rows.Names; row++)
        {
            if (!rows.IsMet(row, problem.WhenAllOut(row) + counts[row]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Lets those that would keep their weights move, as far as the limit on trades has room and moving has no fee.</summary>
    public void SpendSpareTrades(Problem problem)
    {
        if (problem.ObjectiveCosts.Fee is not null || problem.Rows.Find(PieceRule.Trades) is not { } row)
        {
            return;
        }

        var spare = problem.Rows.Upper[row] - problem.WhenAllOut(row);
        foreach (var (asset, piece, _) in _members)
        {
            spare -= problem.Activity(row, asset, piece, weight: 0);
        }

        var stay = problem.Pieces.Depth - 1;
        for (var i = 0; i < Count && spare >= 1; i++)
        {
            var (asset, piece, _) = _members[i];
            for (var wider = 0; piece == stay && wider < stay; wider++)
            {
                if (problem.Pieces.Has(asset, wider) && problem.Pieces[asset, wider].Contains(problem.Previous[asset]))
                {
                    (_members[i], piece, spare) = (_members[i] with { Piece = wider }, wider, spare - 1);
                }
            }
        }
    }

    public void Restart(ReadOnlySpan<double> weights)
    {
        for (var i = 0; i < _members.Count; i++)
        {
            _members[i] = _members[i] with { Weight = weights[i] };
        }

        IsRestart = true;
    }

    public void Add(Candidate candidate)
    {
        _members.Add(candidate);
        Fingerprint += SeededRandom.Mix((ulong)((16 * candidate.Asset) + candidate.Piece));
    }

    public void Clear()
    {
        _members.Clear();
        (Fingerprint, IsRestart) = (0, false);
    }
}
