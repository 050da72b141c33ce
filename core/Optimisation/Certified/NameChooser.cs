using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Takes the assets that must be held, then the best by gain: at least min_names, and up to max_names while gains are negative.</summary>
internal sealed class NameChooser
{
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
        Buffers.Reset(ref _taken, gains.Length);
        Buffers.Reset(ref _isTaken, gains.Length);
        Buffers.Reset(ref _ranked, gains.Length + 1);
        int optional = 0, negative = 0;
        _count = 0;
        for (var entry = 0; entry < gains.Length; entry++)
        {
            if (allowed[entry] == Stances.None)
            {
                return false;
            }

            if ((allowed[entry] & Stances.Out) == 0)
            {
                Take(entry);
            }
            else if (allowed[entry] != Stances.Out)
            {
                _ranked[optional++] = gains[entry];
                negative += gains[entry] < 0 ? 1 : 0;
            }
        }

        if (minNames > maxNames || _count > maxNames || _count + optional < minNames)
        {
            return false;
        }

        var wanted = Math.Clamp(_count + negative, minNames, maxNames) - _count;
        var threshold = wanted == 0 ? double.NegativeInfinity : wanted == negative ? -double.Epsilon : Select(_ranked.AsSpan(0, optional), wanted - 1);
        TakeBest(gains, allowed, wanted, threshold);
        (_mayGrow, _mayShrink) = (_count < maxNames, _count > minNames);
        return true;
    }

    // Quickselect with partitions that do not branch, since comparisons of gains cannot be predicted.
    private static double Select(Span<double> values, int rank)
    {
        while (true)
        {
            double first = values[0], middle = values[values.Length / 2], last = values[^1];
            var pivot = Math.Max(Math.Min(first, middle), Math.Min(Math.Max(first, middle), last));
            var below = Partition(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            var upToPivot = below + Partition(values[below..], Math.BitIncrement(pivot));
            if (rank < upToPivot || upToPivot == 0)
            {
                return pivot;
            }

            values = values[upToPivot..];
            rank -= upToPivot;
        }
    }

    private static int Partition(Span<double> values, double pivot)
    {
        var below = 0;
        for (var i = 0; i < values.Length; i++)
        {
            var value = values[i];
            (values[i], values[below]) = (values[below], value);
            below += value < pivot ? 1 : 0;
        }

        return below;
    }

    // Ties at the threshold go to the earlier entry.
    private void TakeBest(ReadOnlySpan<double> gains, ReadOnlySpan<Stances> allowed, int wanted, double threshold)
    {
        var ties = wanted;
        foreach (var gain in _ranked.AsSpan(0, gains.Length - _count - allowed.Count(Stances.Out)))
        {
            ties -= gain < threshold ? 1 : 0;
        }

        (_worstTaken, _bestLeft) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var entry = 0; entry < gains.Length; entry++)
        {
            var gain = gains[entry];
            if (_isTaken[entry] || allowed[entry] == Stances.Out)
            {
                continue;
            }

            if (gain <= threshold && (gain < threshold || ties-- > 0))
            {
                Take(entry);
                _worstTaken = double.MaxNative(_worstTaken, gain);
            }
            else
            {
                _bestLeft = double.MinNative(_bestLeft, gain);
            }
        }
    }

    private void Take(int entry) => (_taken[_count++], _isTaken[entry]) = (entry, true);
}
