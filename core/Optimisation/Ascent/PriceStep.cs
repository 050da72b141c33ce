using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Ascent;

/// <summary>Newton's step where prices have kinks. It maximises a'Δ − Δ'HΔ/2 − Σ (price − rest)·(the limit leant on).</summary>
/// <remarks>An active-set method. Prices at rest are freed one at a time, so rows that depend on each other do no harm.</remarks>
internal sealed class PriceStep
{
    private readonly Matrix _factor = new();
    private readonly Matrix _vectors = new();
    private Matrix _hessian = new();
    private PriceRule[] _rules = [];
    private int[] _free = [];
    private int[] _sides = [];
    private int _freeCount;
    private int _factored;
    private int _size;

    private enum Vector { Price, Activity, Direction, Move, InversePivot, Count }

    /// <summary>Where the step ends, in the order of the rules.</summary>
    public Span<double> Prices => _vectors[(int)Vector.Price];

    /// <summary>False when the Hessian is not positive definite.</summary>
    /// <param name="rules">Those that are least likely to come to rest should be first.</param>
    /// <param name="hessian">H, in the order of the rules, with its damping.</param>
    /// <param name="prices">All of them.</param>
    /// <param name="activities">a, likewise.</param>
    public bool TryFind(ReadOnlySpan<PriceRule> rules, Matrix hessian, ReadOnlySpan<double> prices, ReadOnlySpan<double> activities)
    {
        Start(rules, hessian, prices, activities);
        for (var changes = 0; changes < 10 + (4 * _size); changes++)
        {
            if (!TryFactor())
            {
                return false;
            }

            if (!MoveUntilBlocked() && !TryFreeSteepest())
            {
                break;
            }
        }

        return true;
    }

    private void Start(ReadOnlySpan<PriceRule> rules, Matrix hessian, ReadOnlySpan<double> prices, ReadOnlySpan<double> activities)
    {
        (_size, _hessian, _freeCount, _factored) = (rules.Length, hessian, 0, 0);
        Buffers.Reset(ref _rules, _size);
        Buffers.Reset(ref _free, _size);
        Buffers.Reset(ref _sides, _size);
        rules.CopyTo(_rules);
        _factor.Reshape(_size, _size);
        _vectors.Reset((int)Vector.Count, _size);
        Span<double> ownPrices = Prices, ownActivities = _vectors[(int)Vector.Activity];
        for (var i = 0; i < _size; i++)
        {
            ref readonly var rule = ref rules[i];
            var price = ownPrices[i] = prices[rule.Index];
            ownActivities[i] = activities[rule.Index];
            if (price > rule.Least && (price != rule.Rest || rule.IsEquality))
            {
                Free(i, price > rule.Rest ? 1 : -1);
            }
        }
    }

    private void Free(int i, int side) => (_free[_freeCount++], _sides[i]) = (i, side);

    // Adds the rows of L that are missing. It goes column by column, so that no product waits for the one before.
    private bool TryFactor()
    {
        var inversePivots = _vectors[(int)Vector.InversePivot];
        var free = _free.AsSpan(0, _freeCount);
        for (var k = _factored; k < free.Length; k++)
        {
            _factor.Slice(k, 0, Kernels.Pad(k + 1)).Clear();
        }

        for (var column = 0; column < free.Length && _factored < free.Length; column++)
        {
            Span<double> known = _factor.Slice(column, 0, Kernels.Pad(column)), source = _hessian[free[column]];
            if (column >= _factored)
            {
                var square = source[free[column]] - Kernels.Dot(known, known);
                if (!(square > 0))
                {
                    return false;
                }

                inversePivots[column] = 1 / Math.Sqrt(square);
            }

            var (row, inverse) = (Math.Max(column + 1, _factored), inversePivots[column]);
            for (; row + 4 <= free.Length; row += 4)
            {
                var products = Kernels.FourDots(known, _factor, row);
                _factor[row, column] = (source[free[row]] - products.A) * inverse;
                _factor[row + 1, column] = (source[free[row + 1]] - products.B) * inverse;
                _factor[row + 2, column] = (source[free[row + 2]] - products.C) * inverse;
                _factor[row + 3, column] = (source[free[row + 3]] - products.D) * inverse;
            }

            for (; row < free.Length; row++)
            {
                _factor[row, column] = (source[free[row]] - Kernels.Dot(known, _factor[row])) * inverse;
            }
        }

        _factored = free.Length;
        return true;
    }

    // L is kept without its diagonal, so that whole vectors can be multiplied.
    private void SolveLower(Span<double> x, int count)
    {
        var inversePivots = _vectors[(int)Vector.InversePivot];
        for (var k = 0; k < count; k++)
        {
            x[k] = (x[k] - Kernels.Dot(_factor.Slice(k, 0, Kernels.Pad(k)), x)) * inversePivots[k];
        }
    }

    private Span<double> NewtonDirection()
    {
        Span<double> direction = _vectors[(int)Vector.Direction], activities = _vectors[(int)Vector.Activity];
        direction.Clear();
        for (var k = 0; k < _freeCount; k++)
        {
            var i = _free[k];
            direction[k] = activities[i] - (_sides[i] > 0 ? _rules[i].Upper : _rules[i].Lower);
        }

        SolveLower(direction, _freeCount);
        for (var k = _freeCount - 1; k >= 0; k--)
        {
            direction[k] *= _vectors[(int)Vector.InversePivot, k];
            Kernels.AddScaled(direction[..Kernels.Pad(k)], -direction[k], _factor[k]);
        }

        return direction;
    }

    // Returns whether a price came to a stop on the way.
    private bool MoveUntilBlocked()
    {
        Span<double> direction = NewtonDirection(), prices = Prices, moves = _vectors[(int)Vector.Move];
        var (length, blocking) = (1.0, -1);
        for (var k = 0; k < _freeCount; k++)
        {
            var room = (Stop(_free[k], direction[k]) - prices[_free[k]]) / direction[k];
            if (direction[k] != 0 && room < length)
            {
                (length, blocking) = (Math.Max(room, 0), k);
            }
        }

        moves.Clear();
        for (var k = 0; k < _freeCount; k++)
        {
            moves[_free[k]] = -length * direction[k];
            prices[_free[k]] += length * direction[k];
        }

        Kernels.AddCombination(_vectors[(int)Vector.Activity], moves[.._size], _hessian);
        if (blocking < 0)
        {
            return false;
        }

        prices[_free[blocking]] = Stop(_free[blocking], direction[blocking]);
        _sides[_free[blocking]] = 0;
        _free.AsSpan((blocking + 1).._freeCount).CopyTo(_free.AsSpan(blocking));
        (_freeCount, _factored) = (_freeCount - 1, blocking);
        return true;
    }

    private double Stop(int i, double direction)
    {
        ref readonly var rule = ref _rules[i];
        var meetsKink = _sides[i] * direction < 0 && !rule.IsEquality;
        if (direction > 0)
        {
            return meetsKink ? rule.Rest : double.PositiveInfinity;
        }

        return meetsKink ? Math.Max(rule.Rest, rule.Least) : rule.Least;
    }

    private bool TryFreeSteepest()
    {
        Span<double> prices = Prices, activities = _vectors[(int)Vector.Activity];
        var (steepest, greatestGain, isRising) = (-1, 0.0, false);
        for (var i = 0; i < _size; i++)
        {
            var slope = _sides[i] == 0 ? _rules[i].Ascent(prices[i], activities[i]) : 0;
            if (Math.Abs(slope) > 1e-13 && slope * slope > greatestGain * _hessian[i, i])
            {
                (steepest, greatestGain, isRising) = (i, slope * slope / _hessian[i, i], slope > 0);
            }
        }

        if (steepest < 0)
        {
            return false;
        }

        var excess = prices[steepest] - _rules[steepest].Rest;
        Free(steepest, excess > 0 || (excess == 0 && isRising) ? 1 : -1);
        return true;
    }
}
