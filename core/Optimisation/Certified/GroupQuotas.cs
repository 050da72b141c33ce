using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Chooses a set of names that keeps to the counts in groups. It proposes candidates, and bounds nothing.</summary>
/// <remarks>
/// The best names fill each minimum first, and the best of the rest are then taken while their groups have room. That is exact
/// for one grouping. Where groupings cross it may find no set although there is one.
/// </remarks>
internal sealed class GroupQuotas
{
    private readonly List<int> _taken = [];
    private AssetTable _table = new();
    private double[] _keys = [];
    private int[] _order = [];
    private bool[] _isTaken = [];
    private double[] _counts = [];

    public ReadOnlySpan<int> Taken => CollectionsMarshal.AsSpan(_taken);

    /// <summary>False when it found no set. <see cref="Taken"/> then has one that breaks some count.</summary>
    /// <param name="table">The entries.</param>
    /// <param name="scores">Lower is better.</param>
    /// <param name="allowed">What each may do.</param>
    /// <param name="wanted">How many names to take, if the groups let it.</param>
    public bool Choose(AssetTable table, ReadOnlySpan<double> scores, ReadOnlySpan<Stances> allowed, int wanted)
    {
        var rows = table.Rows;
        var ranked = Rank(table, scores, allowed);
        foreach (var entry in ranked)
        {
            if (!allowed[entry].Has(Stances.Out))
            {
                Take(entry);
            }
        }

        TakeBest(ranked, leastFilled: 1, table.MaxNames);
        TakeBest(ranked, leastFilled: 0, wanted);
        var isWithin = _taken.Count >= table.MinNames && _taken.Count <= table.MaxNames && !allowed.Contains(Stances.None);
        for (var row = rows.FirstOfGroups; row < rows.Names; row++)
        {
            isWithin &= rows.IsMet(row, _counts[row]);
        }

        return isWithin;
    }

    // The entries that may be held, best first.
    private ReadOnlySpan<int> Rank(AssetTable table, ReadOnlySpan<double> scores, ReadOnlySpan<Stances> allowed)
    {
        _table = table;
        _taken.Clear();
        Buffers.Reset(ref _keys, table.Count);
        Buffers.Reset(ref _order, table.Count);
        Buffers.Reset(ref _isTaken, table.Count);
        Buffers.Reset(ref _counts, table.Rows.Names);
        var count = 0;
        for (var entry = 0; entry < table.Count; entry++)
        {
            if (allowed[entry].Has(Stances.Held))
            {
                (_keys[count], _order[count]) = (scores[entry], entry);
                count++;
            }
        }

        Array.Sort(_keys, _order, 0, count);
        return _order.AsSpan(0, count);
    }

    private void TakeBest(ReadOnlySpan<int> ranked, int leastFilled, int most)
    {
        for (var place = 0; place < ranked.Length && _taken.Count < most; place++)
        {
            if (!_isTaken[ranked[place]] && MinimumsFilledBy(ranked[place]) >= leastFilled)
            {
                Take(ranked[place]);
            }
        }
    }

    // Negative when one of its groups is full.
    private int MinimumsFilledBy(int entry)
    {
        var filled = 0;
        foreach (var grouping in _table.Counts.Groupings)
        {
            var row = grouping.First + grouping.GroupOf[entry];
            if (_counts[row] >= _table.Rows.Upper[row])
            {
                return -1;
            }

            filled += _counts[row] < _table.Rows.Lower[row] ? 1 : 0;
        }

        return filled;
    }

    private void Take(int entry)
    {
        _taken.Add(entry);
        _isTaken[entry] = true;
        _table.Counts.Add(entry, 1, _counts);
    }
}
