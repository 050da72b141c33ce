using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>A part of the search space, with its parent's relaxation as a start.</summary>
/// <param name="Allowed">By entry.</param>
/// <param name="NameCounts">As <see cref="AssetTable.NameCounts"/> has them.</param>
/// <param name="Prices">The parent's.</param>
/// <param name="Choices">The parent's, as <see cref="SmoothedDual.Choices"/> has them.</param>
/// <param name="Bound">None of its portfolios scores less.</param>
/// <param name="Estimate">Of the parent's relaxation.</param>
internal sealed record Node(Stances[] Allowed, Interval[] NameCounts, double[] Prices, double[] Choices, double Bound, double Estimate)
{
    /// <summary>A node is made smaller when no more than this share of its entries may be held.</summary>
    private const double Sparse = 0.7;

    /// <summary>The core's entries that it has; null for all.</summary>
    public int[]? Entries { get; init; }

    /// <summary>The decision that made it.</summary>
    public Branch Branch { get; init; }

    public Node Taking(Branch branch)
    {
        if (branch.Names is { } range)
        {
            Interval[] counts = [.. NameCounts];
            counts[branch.Entry] = counts[branch.Entry].Within(range);
            return this with { NameCounts = counts, Branch = branch };
        }

        Stances[] allowed = [.. Allowed];
        allowed[branch.Entry] &= branch.Stances;
        return this with { Allowed = allowed, Branch = branch };
    }

    /// <summary>Without the entries that must be out, if they are enough to pay for a table of its own.</summary>
    public Node Compacted(int depth)
    {
        var holdable = Allowed.Length - MemoryMarshal.Cast<Stances, ushort>(Allowed).Count((ushort)Stances.Out);
        if (holdable == 0 || holdable > Sparse * Allowed.Length)
        {
            return this;
        }

        int[] kept = [.. Enumerable.Range(0, Allowed.Length).Where(entry => Allowed[entry] != Stances.Out)];
        var (from, to) = (Kernels.Pad(Allowed.Length), Kernels.Pad(kept.Length));
        var choices = new double[depth * to];
        for (var piece = 0; piece < depth; piece++)
        {
            Kernels.Gather(Choices.AsSpan(piece * from), kept, choices.AsSpan(piece * to));
        }

        return this with
        {
            Entries = Entries is null ? kept : Array.ConvertAll(kept, entry => Entries[entry]),
            Allowed = Array.ConvertAll(kept, entry => Allowed[entry]),
            Choices = choices,
        };
    }
}
