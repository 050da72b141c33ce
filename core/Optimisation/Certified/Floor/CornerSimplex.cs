using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified.Floor;

/// <summary>The dual simplex method for a <see cref="CornerTable"/>, with long steps. It starts from any prices.</summary>
/// <remarks>
/// Each group rests on its cheapest corner, its key. The basis has one more corner for each row, tied with its group's key,
/// or a pin that holds the row's price where it started. This only finds prices: <see cref="CornerLifts"/> makes the bound.
/// </remarks>
internal sealed class CornerSimplex(CornerTable table)
{
    private const int Pin = -1;
    private const double Feasible = 1e-11;

    private readonly BasisInverse _inverse = new();
    private readonly Matrix _byRow = new();
    private readonly Matrix _byCorner = new();
    private (int Corner, int Group)[] _basis = [];
    private int[] _keys = [];
    private int[] _keyOfCorner = [];
    private int[] _basicsIn = [];
    private double[] _shareOfBasics = [];

    // The residual is minus the keys' activity.
    private enum ByRow { Residual, Share, Direction, Column, Solved, Count }

    // A lift is a corner's cost less its key's, and a gain the rate at which that falls. A turn is when it reaches 0.
    private enum ByCorner { Lift, Slope, Gain, Turn, Count }

    private Span<double> Residual => _byRow[(int)ByRow.Residual];

    private Span<double> BasicShares => _byRow[(int)ByRow.Share];

    private Span<double> Lifts => _byCorner[(int)ByCorner.Lift];

    private Span<double> Gains => _byCorner[(int)ByCorner.Gain];

    private Span<double> Turns => _byCorner[(int)ByCorner.Turn];

    /// <summary>Raises the prices' value until it is greatest, or passes what is enough.</summary>
    /// <param name="prices">Padded.</param>
    /// <param name="enough">A value past which there is no need to go.</param>
    /// <param name="tieBreak">Costs are moved by up to this, so that few steps have no length.</param>
    /// <param name="mostSteps">It stops after so many.</param>
    public void Maximise(Span<double> prices, double enough, double tieBreak, int mostSteps)
    {
        var value = Start(prices, tieBreak);
        for (var step = 0; ChooseLeaving() is >= 0 and var leaving && value < enough && step < mostSteps; step++)
        {
            if (!TryStep(leaving, prices, ref value, enough))
            {
                return;
            }
        }
    }

    /// <summary>The mix that the basis stands for, by corner.</summary>
    public void WriteShares(Span<double> shares)
    {
        shares.Clear();
        for (var group = 0; group < table.Groups; group++)
        {
            shares[_keys[group]] = 1;
        }

        for (var place = 0; place < table.Rows; place++)
        {
            if (_basis[place] is (not Pin and var corner, var group))
            {
                shares[corner] = Math.Clamp(BasicShares[place], 0, shares[_keys[group]]);
                shares[_keys[group]] -= shares[corner];
            }
        }
    }

    public int KeyOf(int group) => _keys[group];

    /// <summary>Adds to some values, by corner, the combination of rows that makes each basic corner's equal to its key's.</summary>
    /// <returns>The size of that combination's terms.</returns>
    public double Level(Span<double> values)
    {
        var weights = _byRow[(int)ByRow.Direction];
        weights.Clear();
        for (var place = 0; place < table.Rows; place++)
        {
            if (_basis[place] is (not Pin and var corner, var group) && values[corner] != values[_keys[group]])
            {
                _inverse.AddPlace(place, values[_keys[group]] - values[corner], weights);
            }
        }

        Kernels.AddCombination(values, weights[..table.Rows], table.Activities);
        return table.Magnitude(weights);
    }

    /// <summary>Writes each corner's value less its key's.</summary>
    public void AgainstKeys(ReadOnlySpan<double> values, Span<double> result)
    {
        var keys = _keyOfCorner.AsSpan(0, table.Corners);
        result = result[..keys.Length];
        for (var corner = 0; corner < keys.Length; corner++)
        {
            result[corner] = values[corner] - values[keys[corner]];
        }
    }

    private double Start(ReadOnlySpan<double> prices, double tieBreak)
    {
        _inverse.Reset(table.Rows);
        _byRow.Reset((int)ByRow.Count, table.Rows);
        _byCorner.Reset((int)ByCorner.Count, table.Corners);
        Buffers.Reset(ref _basis, table.Rows);
        Buffers.Reset(ref _keys, table.Groups);
        Buffers.Reset(ref _keyOfCorner, table.Corners);
        Buffers.Reset(ref _basicsIn, table.Groups);
        Buffers.Reset(ref _shareOfBasics, table.Groups);
        Span<double> costs = _byCorner[(int)ByCorner.Slope], isKey = Turns;
        var unit = tieBreak / uint.MaxValue;
        for (var corner = table.Start(table.GroupOfRow(0)) - 1; corner >= 0; corner--)
        {
            costs[corner] = unit * (uint)(corner * corner * 2654435761L);
        }

        Kernels.AddScaled(costs, 1, table.Costs);
        Kernels.AddCombination(costs, prices[..table.Rows], table.Activities);
        var value = 0.0;
        for (var group = 0; group < table.Groups; group++)
        {
            var key = table.Cheapest(group, costs);
            SetKey(group, key);
            (isKey[key], value) = (1, value + costs[key]);
        }

        AgainstKeys(costs, Lifts);
        for (var row = 0; row < table.Rows; row++)
        {
            var (group, first) = (table.GroupOfRow(row), table.Start(table.GroupOfRow(row)));
            var room = table.Activities[row, first + 1] - table.Activities[row, first];
            var isFree = prices[row] == 0 && room != 0;
            (_basis[row], _basicsIn[group]) = isFree ? ((first + 1, group), 1) : ((Pin, group), 0);
            _inverse.SetDiagonal(row, isFree ? 1 / room : 1);
            Residual[row] = -Kernels.Dot(table.Activities[row], isKey);
        }

        return value;
    }

    // The steepest edge: the share that is furthest out of its range, for the size of the move in prices that mends it.
    private int ChooseLeaving()
    {
        Span<double> shares = BasicShares, squares = _byRow[(int)ByRow.Solved];
        var basis = _basis.AsSpan(0, table.Rows);
        _inverse.Multiply(Residual, shares);
        _inverse.WriteSquares(squares);
        foreach (var (_, group) in basis)
        {
            _shareOfBasics[group] = 0;
        }

        for (var place = 0; place < basis.Length; place++)
        {
            _shareOfBasics[basis[place].Group] += basis[place].Corner == Pin ? 0 : shares[place];
        }

        var (leaving, steepest) = (-1, Feasible * Feasible);
        for (var place = 0; place < basis.Length; place++)
        {
            var over = basis[place].Corner == Pin ? shares[place] : _shareOfBasics[basis[place].Group] - 1;
            var excess = double.MaxNative(double.MaxNative(-shares[place], over), 0);
            if (excess * excess > steepest * squares[place])
            {
                (leaving, steepest) = (place, excess * excess / squares[place]);
            }
        }

        if (leaving >= 0 && basis[leaving].Corner != Pin && _shareOfBasics[basis[leaving].Group] - 1 > -shares[leaving])
        {
            SwapWithKey(leaving);
        }

        return leaving;
    }

    // The key's share is 1 less those of its group's basic corners, so its row of the inverse is minus the sum of theirs.
    private void SwapWithKey(int place)
    {
        var (corner, group) = _basis[place];
        var entries = _byRow[(int)ByRow.Direction];
        entries.Clear();
        for (var other = 0; other < table.Rows; other++)
        {
            if (_basis[other].Group == group && _basis[other].Corner != Pin)
            {
                _inverse.AddPlace(other, -1, entries);
            }
        }

        _inverse.SetPlace(place, entries);
        (BasicShares[place], _basis[place].Corner) = (1 - _shareOfBasics[group], _keys[group]);
        MoveKey(group, corner);
    }

    private void SetKey(int group, int key)
    {
        _keys[group] = key;
        for (int corner = table.Start(group), end = table.End(group); corner < end; corner++)
        {
            _keyOfCorner[corner] = key;
        }
    }

    private void MoveKey(int group, int key)
    {
        table.Activities.AddColumnDifference(_keys[group], key, Residual[..table.Rows]);
        SetKey(group, key);
        Span<double> lifts = Lifts, gains = Gains;
        var (lift, gain) = (lifts[key], gains[key]);
        for (int corner = table.Start(group), end = table.End(group); corner < end; corner++)
        {
            (lifts[corner], gains[corner]) = (lifts[corner] - lift, gains[corner] - gain);
        }
    }

    // Moves the prices for as long as their value rises. False when it passed what is enough, or nothing can stop it.
    private bool TryStep(int leaving, Span<double> prices, ref double value, double enough)
    {
        Span<double> direction = _byRow[(int)ByRow.Direction], slopes = _byCorner[(int)ByCorner.Slope];
        direction.Clear();
        _inverse.AddPlace(leaving, Math.Sign(BasicShares[leaving]), direction);
        slopes.Clear();
        Kernels.AddCombination(slopes, direction[..table.Rows], table.Activities);
        AgainstKeys(slopes, Gains);
        _basicsIn[_basis[leaving].Group] -= _basis[leaving].Corner == Pin ? 0 : 1;

        var (rise, length, noise) = (Math.Abs(BasicShares[leaving]), 0.0, 1e-13 * Kernels.MaxMagnitude(direction));
        FindTurns(noise);
        while (true)
        {
            var corner = Kernels.PlaceOfLeast(Turns);
            var next = Math.Max(Turns[corner], length);
            if (!(value + (rise * (next - length)) < enough))
            {
                Kernels.AddScaled(prices, -Math.Min(next, length + (2 * (enough - value) / rise)), direction);
                return false;
            }

            (value, length, rise) = (value + (rise * (next - length)), next, rise - Gains[corner]);
            var group = table.GroupOf(corner);
            if (rise <= 0 || _basicsIn[group] > 0)
            {
                Kernels.AddScaled(prices, -length, direction);
                Kernels.AddScaled(Lifts, -length, Gains);
                return TryPivot(leaving, corner, group);
            }

            MoveKey(group, corner);
            for (var other = table.Start(group); other < table.End(group); other++)
            {
                Turns[other] = Gains[other] > noise ? Lifts[other] / Gains[other] : double.PositiveInfinity;
            }
        }
    }

    private void FindTurns(double noise)
    {
        Span<Vector256<double>> lifts = Kernels.Vectors(Lifts), gains = Kernels.Vectors(Gains), turns = Kernels.Vectors(Turns);
        for (var i = 0; i < turns.Length; i++)
        {
            var isGaining = Vector256.GreaterThan(gains[i], Vector256.Create(noise));
            turns[i] = Vector256.ConditionalSelect(isGaining, lifts[i] / gains[i], Vector256.Create(double.PositiveInfinity));
        }

        foreach (var (corner, _) in _basis.AsSpan(0, table.Rows))
        {
            if (corner != Pin)
            {
                Turns[corner] = double.PositiveInfinity;
            }
        }
    }

    private bool TryPivot(int leaving, int corner, int group)
    {
        Span<double> column = _byRow[(int)ByRow.Column], solved = _byRow[(int)ByRow.Solved];
        column.Clear();
        table.Activities.AddColumnDifference(corner, _keys[group], column[..table.Rows]);
        _inverse.Multiply(column, solved);
        if (!_inverse.TryReplace(leaving, solved))
        {
            return false;
        }

        _basis[leaving] = (corner, group);
        _basicsIn[group]++;
        return true;
    }
}
