using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Takes the assets that must be held, then the best by gain: at least min_names, and up to max_names while gains are negative.</summary>
internal sealed class NameChooser
{
    private const int MostCounts = 12;
    private const int FewMore = 8;

    private double[] _keys = [];
    private int[] _listed = [];
    private int[] _taken = [];
    private bool[] _isTaken = [];
    private double[] _ranked = [];
    private int _count;
    private bool _mayGrow;
    private bool _mayShrink;
    private double _worstTaken;
    private double _bestLeft;

    public ReadOnlySpan<int> Taken => _taken.AsSpan(0, _count);

    public bool IsTaken(int entry) => _isTaken[entry];

    /// <summary>What the sum of gains loses in making room for one more name.</summary>
    public double CostOfMakingRoom() => -Math.Max(_mayGrow ? 0 : double.NegativeInfinity, _worstTaken);

    /// <summary>The least gain that can take the place of a dropped name.</summary>
    public double CostOfReplacing() => Math.Min(_mayShrink ? 0 : double.PositiveInfinity, _bestLeft);

    public double NamePrice()
    {
        var isBetweenTwo = double.IsFinite(_worstTaken) && double.IsFinite(_bestLeft);
        var middle = isBetweenTwo ? (_worstTaken + _bestLeft) / 2 : 0;
        return _worstTaken > 0 ? -Math.Max(middle, _worstTaken) : _bestLeft < 0 ? -Math.Min(middle, _bestLeft) : 0;
    }

    /// <summary>False when no set has a permitted size.</summary>
    public bool Choose(ReadOnlySpan<double> gains, ReadOnlySpan<Stances> allowed, int minNames, int maxNames)
    {
        Buffers.Reset(ref _isTaken, gains.Length);
        _count = 0;
        var (required, possible) = WriteKeys(gains, allowed);
        if (minNames > maxNames || required > maxNames || possible < minNames || allowed.Contains(Stances.None))
        {
            return false;
        }

        var keys = _keys.AsSpan(0, Kernels.Pad(gains.Length));
        var negative = Kernels.CountBelow(keys, 0);
        var count = Math.Clamp(negative, minNames, maxNames);
        var shortlist = Shortlist(keys, LevelAbove(keys, Math.Min(count + 1, possible), negative));
        var threshold = count == 0 ? double.NegativeInfinity : count == negative ? -double.Epsilon
            : count > shortlist.Length ? double.MaxValue // Only where gains are not numbers.
            : Selection.Smallest(_ranked.AsSpan(0, shortlist.Length), count - 1);
        TakeBest(shortlist, count, threshold);
        (_mayGrow, _mayShrink) = (_count < maxNames, _count > minNames);
        return true;
    }

    // A key is the gain, or else an infinity for an asset that has no choice.
    private (int Required, int Possible) WriteKeys(ReadOnlySpan<double> gains, ReadOnlySpan<Stances> allowed)
    {
        var width = Kernels.Pad(gains.Length);
        if (_keys.Length <= width)
        {
            (_keys, _ranked, _listed, _taken) = (new double[width + 1], new double[width + 1], new int[width + 1], new int[width + 1]);
        }

        var (required, possible) = (0, gains.Length);
        gains.CopyTo(_keys);
        _keys.AsSpan(gains.Length..width).Fill(double.PositiveInfinity);
        for (var entry = 0; entry < allowed.Length; entry++)
        {
            if (allowed[entry] == Stances.Out)
            {
                (_keys[entry], possible) = (double.PositiveInfinity, possible - 1);
            }
            else if (!allowed[entry].Has(Stances.Out))
            {
                (_keys[entry], required) = (double.NegativeInfinity, required + 1);
            }
        }

        return (required, possible);
    }

    // Counting is far cheaper than selecting, so a few counts first find a level that few more than the wanted are under.
    private static double LevelAbove(Span<double> keys, int wanted, int negative)
    {
        var (low, high, under) = negative >= wanted ? (double.NegativeInfinity, 0.0, negative) : (0.0, double.PositiveInfinity, keys.Length);
        for (int entry = 0, counts = 0; entry < keys.Length && counts < MostCounts && under > wanted + FewMore; entry++)
        {
            if (keys[entry] > low && keys[entry] < high)
            {
                var below = Kernels.CountBelow(keys, keys[entry]);
                (low, high, under) = below >= wanted ? (low, keys[entry], below) : (keys[entry], high, under);
                counts++;
            }
        }

        return high;
    }

    private ReadOnlySpan<int> Shortlist(Span<double> keys, double level)
    {
        var length = 0;
        for (var first = 0; first < keys.Length; first += Kernels.Lanes)
        {
            var lanes = Vector256.LessThan(Kernels.Load(_keys, first), Vector256.Create(level)).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
            {
                var entry = first + (int)uint.TrailingZeroCount(lanes);
                (_listed[length], _ranked[length]) = (entry, keys[entry]);
                length++;
            }
        }

        return _listed.AsSpan(0, length);
    }

    // Ties at the threshold go to the earlier entry.
    private void TakeBest(ReadOnlySpan<int> shortlist, int count, double threshold)
    {
        var ties = count;
        foreach (var entry in shortlist)
        {
            ties -= _keys[entry] < threshold ? 1 : 0;
        }

        (_worstTaken, _bestLeft) = (double.NegativeInfinity, double.PositiveInfinity);
        foreach (var entry in shortlist)
        {
            var key = _keys[entry];
            if (key <= threshold && (key < threshold || ties-- > 0))
            {
                (_taken[_count++], _isTaken[entry]) = (entry, true);
                _worstTaken = double.MaxNative(_worstTaken, key);
            }
            else
            {
                _bestLeft = double.MinNative(_bestLeft, key);
            }
        }
    }
}
