using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>An asset that the master holds.</summary>
/// <param name="Asset">Its position in the cross-section.</param>
/// <param name="IsUnder">Whether active share counts its weight, not its benchmark weight. Either is at least min(w, b).</param>
/// <param name="Weight">A guess at its weight, for when it is new to the master.</param>
internal readonly record struct Candidate(int Asset, bool IsUnder, double Weight);

/// <summary>The set of assets to which a master problem is restricted.</summary>
internal sealed class Candidates
{
    private readonly List<Candidate> _members = [];

    public ReadOnlySpan<Candidate> Members => CollectionsMarshal.AsSpan(_members);

    public int Count => _members.Count;

    /// <summary>Equal for equal sets, in whatever order they were built.</summary>
    public ulong Fingerprint { get; private set; }

    public void Add(Candidate candidate)
    {
        _members.Add(candidate);
        Fingerprint += SeededRandom.Mix((ulong)((2 * candidate.Asset) + (candidate.IsUnder ? 1 : 0)));
    }

    public void Clear()
    {
        _members.Clear();
        Fingerprint = 0;
    }
}
