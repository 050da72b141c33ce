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

    private readonly Matrix _inverse = new();
    private readonly Matrix _byRow = new();
    private readonly Matrix _byCorner = new();
    private (int Corner, int Group)[] _basis = [];
    private (double Length, int Corner)[] _turns = [];
    private int[] _keys = [];
    private int[] _basicsIn = [];

    private enum ByRow { Residual, Share, Direction, Column, Count }

    private enum ByCorner { Cost, Slope, Count }

    private Span<double> Residual => _byRow[(int)ByRow.Residual];

    private Span<double> BasicShares => _byRow[(int)ByRow.Share];

    /// <summary>Raises the prices' value until it is greatest, or passes what is enough.</summary>
    /// <param name="prices">Padded.</param>
    /// <param name="enough">A value past which there is no need to go.</param>
    /// <param name="tieBreak">Costs are moved by up to this, so that few steps have no length.</param>
    public void Maximise(Span<double> prices, double enough, double tieBreak)
    {
        var value = Start(prices, tieBreak);
        for (var step = 0; ChooseLeaving() is >= 0 and var leaving && value < enough && step < 100 + (10 * table.Rows); step++)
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
                Kernels.AddScaled(weights, values[_keys[group]] - values[corner], _inverse[place]);
            }
        }

        Kernels.AddCombination(values, weights[..table.Rows], table.Activities);
        return Magnitude(weights);
    }

    public double Magnitude(ReadOnlySpan<double> rowWeights)
    {
        var magnitude = 0.0;
        for (var row = 0; row < table.Rows; row++)
        {
            magnitude += Math.Abs(rowWeights[row]) * table.Magnitudes[row];
        }

        return magnitude;
    }

    private double Start(ReadOnlySpan<double> prices, double tieBreak)
    {
        _inverse.Reset(table.Rows, table.Rows);
        _byRow.Reset((int)ByRow.Count, table.Rows);
        _byCorner.Reset((int)ByCorner.Count, table.Corners);
        Buffers.Reset(ref _basis, table.Rows);
        Buffers.Reset(ref _turns, table.Groups);
        Buffers.Reset(ref _keys, table.Groups);
        Buffers.Reset(ref _basicsIn, table.Groups);
        Span<double> costs = _byCorner[(int)ByCorner.Cost], isKey = _byCorner[(int)ByCorner.Slope];
        for (var corner = table.Start(table.GroupOfRow(0)) - 1; corner >= 0; corner--)
        {
            costs[corner] = tieBreak / uint.MaxValue * (uint)(corner * corner * 2654435761L);
        }

        Kernels.AddScaled(costs, 1, table.Costs);
        Kernels.AddCombination(costs, prices[..table.Rows], table.Activities);
        var value = 0.0;
        for (var group = 0; group < table.Groups; group++)
        {
            var key = table.Start(group);
            for (var corner = key + 1; corner < table.End(group); corner++)
            {
                key = costs[corner] < costs[key] ? corner : key;
            }

            (_keys[group], isKey[key], value) = (key, 1, value + costs[key]);
        }

        for (var row = 0; row < table.Rows; row++)
        {
            var (group, first) = (table.GroupOfRow(row), table.Start(table.GroupOfRow(row)));
            var room = table.Activities[row, first + 1] - table.Activities[row, first];
            var isFree = prices[row] == 0 && room != 0;
            (_basis[row], _inverse[row, row], _basicsIn[group]) = isFree ? ((first + 1, group), 1 / room, 1) : ((Pin, group), 1.0, 0);
            Residual[row] = Kernels.Dot(table.Activities[row], isKey);
        }

        return value;
    }

    // The steepest edge: the share that is furthest out of its range, for the size of the move in prices that mends it.
    private int ChooseLeaving()
    {
        var (leaving, steepest, isKey) = (-1, Feasible * Feasible, false);
        var shares = BasicShares;
        for (var place = 0; place < table.Rows; place++)
        {
            shares[place] = -Kernels.Dot(_inverse[place], Residual);
        }

        for (var place = 0; place < table.Rows; place++)
        {
            var (corner, group) = _basis[place];
            var (under, over) = corner == Pin ? (Math.Abs(shares[place]), 0) : (-shares[place], ShareOfBasics(place, group) - 1);
            if (Math.Max(under, over) is > 0 and var excess && excess * excess / Kernels.Dot(_inverse[place], _inverse[place]) is var slope && slope > steepest)
            {
                (leaving, steepest, isKey) = (place, slope, over > under);
            }
        }

        if (isKey)
        {
            SwapWithKey(leaving);
        }

        return leaving;
    }

    private double ShareOfBasics(int place, int group)
    {
        var total = BasicShares[place];
        for (var other = 0; _basicsIn[group] > 1 && other < table.Rows; other++)
        {
            total += other != place && _basis[other].Corner != Pin && _basis[other].Group == group ? BasicShares[other] : 0;
        }

        return total;
    }

    private void SwapWithKey(int place)
    {
        var (corner, group) = _basis[place];
        BasicShares[place] = 1 - ShareOfBasics(place, group);
        Kernels.Scale(_inverse[place], -1);
        for (var other = 0; _basicsIn[group] > 1 && other < table.Rows; other++)
        {
            if (other != place && _basis[other].Corner != Pin && _basis[other].Group == group)
            {
                Kernels.AddScaled(_inverse[place], -1, _inverse[other]);
            }
        }

        _basis[place].Corner = _keys[group];
        MoveKey(group, corner);
    }

    private void MoveKey(int group, int corner)
    {
        table.Activities.AddColumn(_keys[group], -1, Residual[..table.Rows]);
        table.Activities.AddColumn(corner, 1, Residual[..table.Rows]);
        _keys[group] = corner;
    }

    // Moves the prices for as long as their value rises. False when it passed what is enough, or nothing can stop it.
    private bool TryStep(int leaving, Span<double> prices, ref double value, double enough)
    {
        Span<double> direction = _byRow[(int)ByRow.Direction], slopes = _byCorner[(int)ByCorner.Slope];
        direction.Clear();
        Kernels.AddScaled(direction, -Math.Sign(BasicShares[leaving]), _inverse[leaving]);
        slopes.Clear();
        Kernels.AddCombination(slopes, direction[..table.Rows], table.Activities);
        _basicsIn[_basis[leaving].Group] -= _basis[leaving].Corner == Pin ? 0 : 1;
        var (rise, length, noise) = (Math.Abs(BasicShares[leaving]), 0.0, 1e-13 * Kernels.MaxMagnitude(direction));
        FindTurns(0, table.Groups, noise);
        while (true)
        {
            var group = FirstToTurn();
            var (next, corner) = (Math.Max(_turns[group].Length, length), _turns[group].Corner);
            if (value + (rise * (next - length)) >= enough)
            {
                Kernels.AddScaled(prices, Math.Min(next, length + (2 * (enough - value) / rise)), direction);
                return false;
            }

            (value, length, rise) = (value + (rise * (next - length)), next, rise - (slopes[_keys[group]] - slopes[corner]));
            if (rise <= 0 || _basicsIn[group] > 0)
            {
                Kernels.AddScaled(prices, length, direction);
                Kernels.AddScaled(_byCorner[(int)ByCorner.Cost], length, slopes);
                return TryPivot(leaving, corner, group);
            }

            MoveKey(group, corner);
            FindTurns(group, group + 1, noise);
        }
    }

    // How far the prices go before another corner is as cheap as a group's key.
    private void FindTurns(int firstGroup, int endGroup, double noise)
    {
        Span<double> costs = _byCorner[(int)ByCorner.Cost], slopes = _byCorner[(int)ByCorner.Slope];
        for (var group = firstGroup; group < endGroup; group++)
        {
            var (key, turn, end) = (_keys[group], (Length: double.PositiveInfinity, Corner: Pin), table.End(group));
            for (var corner = table.Start(group); corner < end; corner++)
            {
                var (gain, lift) = (slopes[key] - slopes[corner], costs[corner] - costs[key]);
                if (gain > noise && lift < turn.Length * gain && (_basicsIn[group] == 0 || !IsBasic(corner)))
                {
                    turn = (lift / gain, corner);
                }
            }

            _turns[group] = turn;
        }
    }

    private bool IsBasic(int corner)
    {
        for (var place = 0; place < table.Rows; place++)
        {
            if (_basis[place].Corner == corner)
            {
                return true;
            }
        }

        return false;
    }

    private int FirstToTurn()
    {
        var turns = _turns.AsSpan(0, table.Groups);
        var first = 0;
        for (var group = 1; group < turns.Length; group++)
        {
            first = turns[group].Length < turns[first].Length ? group : first;
        }

        return first;
    }

    private bool TryPivot(int leaving, int corner, int group)
    {
        var column = _byRow[(int)ByRow.Column];
        column.Clear();
        table.Activities.AddColumn(corner, 1, column[..table.Rows]);
        table.Activities.AddColumn(_keys[group], -1, column[..table.Rows]);
        var pivot = Kernels.Dot(_inverse[leaving], column);
        if (!double.IsFinite(1e30 / pivot))
        {
            return false;
        }

        Kernels.Scale(_inverse[leaving], 1 / pivot);
        for (var place = 0; place < table.Rows; place++)
        {
            if (place != leaving && Kernels.Dot(_inverse[place], column) is not 0 and var entry)
            {
                Kernels.AddScaled(_inverse[place], -entry, _inverse[leaving]);
            }
        }

        _basis[leaving] = (corner, group);
        _basicsIn[group]++;
        return true;
    }
}
