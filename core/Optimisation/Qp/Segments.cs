using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Qp;

/// <summary>Where each column is, and the stretch around it on which its cost is linear.</summary>
/// <remarks>
/// A variable has two segments, either side of its kink. An activity has three: within its limits it costs nothing,
/// and outside them it costs a penalty. Once within, it never leaves, so violations only shrink.
/// </remarks>
internal sealed class Segments
{
    /// <summary>A row this close to its limits meets them.</summary>
    public const double RowTolerance = 1e-9;

    private QpProblem _problem = new();
    private int _firstVariable;
    private double[] _values = [];
    private double[] _from = [];
    private double[] _to = [];
    private double[] _sides = [];
    private double[] _lower = [];
    private double[] _upper = [];
    private double[] _kinks = [];

    public double[] Values => _values;

    /// <summary>Each column's segment runs from here.</summary>
    public double[] From => _from;

    public double[] To => _to;

    public double[] Kinks => _kinks;

    /// <summary>For a variable, −1 below its kink and 1 above. For an activity, −1 or 1 when too low or too high, else 0.</summary>
    public double[] Sides => _sides;

    public void Attach(QpProblem problem, int firstVariable)
    {
        (_problem, _firstVariable) = (problem, firstVariable);
        var columns = firstVariable + problem.Capacity;
        Buffers.Reset(ref _values, columns);
        Buffers.Reset(ref _from, columns);
        Buffers.Reset(ref _to, columns);
        Buffers.Reset(ref _sides, columns);
        Buffers.Reset(ref _lower, columns);
        Buffers.Reset(ref _upper, columns);
        Buffers.Reset(ref _kinks, columns);
    }

    public void Admit(int column, in QpVariable variable, double start)
    {
        (_lower[column], _upper[column]) = (variable.Lower, variable.Upper);
        // A kink that costs nothing would only stop steps short.
        _kinks[column] = variable.Toll > 0 || _problem.KinkRow >= 0 || _problem.IsStiff ? variable.Kink : variable.Lower;
        _values[column] = Math.Clamp(start, variable.Lower, variable.Upper);
        ChooseSide(column, upwards: _values[column] < variable.Upper);
    }

    public void Release(int column) =>
        _values[column] = _from[column] = _to[column] = _lower[column] = _upper[column] = _kinks[column] = _sides[column] = 0;

    /// <summary>Puts a variable on the segment into which it is about to move. Returns the change in its side.</summary>
    public double ChooseSide(int column, bool upwards)
    {
        double value = _values[column], kink = _kinks[column], former = _sides[column];
        (_sides[column], _from[column], _to[column]) = value > kink || (upwards && value == kink)
            ? (1.0, Math.Max(kink, _lower[column]), _upper[column])
            : (-1.0, _lower[column], Math.Min(kink, _upper[column]));
        return _sides[column] - former;
    }

    /// <summary>Sets an activity and finds its segment.</summary>
    public void PlaceActivity(int row, double activity)
    {
        double lower = _problem.RowLower[row], upper = _problem.RowUpper[row];
        if (activity < lower - RowTolerance)
        {
            (_values[row], _sides[row], _from[row], _to[row]) = (activity, -1, double.NegativeInfinity, lower);
        }
        else if (activity > upper + RowTolerance)
        {
            (_values[row], _sides[row], _from[row], _to[row]) = (activity, 1, upper, double.PositiveInfinity);
        }
        else
        {
            const double Rounding = 1e-13;
            var snapped = activity < lower + Rounding ? lower : activity > upper - Rounding ? upper : activity;
            (_values[row], _sides[row], _from[row], _to[row]) = (snapped, 0, lower, upper);
        }
    }

    /// <summary>A row's activity, from the variables.</summary>
    public double ActivityOf(int row)
    {
        if (row != _problem.KinkRow)
        {
            return Kernels.Dot(_values.AsSpan(_firstVariable, _problem.Width), _problem.Rows[row]);
        }

        var distance = Vector256<double>.Zero;
        for (var column = _firstVariable; column < _firstVariable + _problem.Width; column += Kernels.Lanes)
        {
            distance += Vector256.Abs(Kernels.Load(_values, column) - Kernels.Load(_kinks, column));
        }

        return Kernels.Sum(distance);
    }

    /// <summary>How far along a direction each of four columns reaches the end of its segment, widened by the slack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> StepsToEnd(int column, Vector256<double> direction, double negligible, double slack)
    {
        Vector256<double> value = Kernels.Load(_values, column), speed = Vector256.Abs(direction);
        var rises = Vector256.GreaterThan(direction, Vector256<double>.Zero);
        var room = Vector256.ConditionalSelect(rises, Kernels.Load(_to, column) - value, value - Kernels.Load(_from, column));
        var moves = Vector256.GreaterThan(speed, Vector256.Create(negligible));
        return Vector256.ConditionalSelect(moves, (room + Vector256.Create(slack)) / speed, Vector256.Create(double.PositiveInfinity));
    }

    public double LongestStep(ReadOnlySpan<double> direction, double negligible, double slack)
    {
        var least = Vector256.Create(double.PositiveInfinity);
        for (var column = 0; column < direction.Length; column += Kernels.Lanes)
        {
            least = Vector256.MinNative(least, StepsToEnd(column, Vector256.Create(direction.Slice(column, Kernels.Lanes)), negligible, slack));
        }

        return Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3]));
    }

    /// <summary>Moves along a direction, keeping each column on its segment.</summary>
    public void Move(ReadOnlySpan<double> direction, double length)
    {
        for (var column = 0; column < direction.Length; column += Kernels.Lanes)
        {
            var moved = Kernels.Load(_values, column) + (Vector256.Create(direction.Slice(column, Kernels.Lanes)) * length);
            Kernels.Store(Kernels.Clamp(moved, Kernels.Load(_from, column), Kernels.Load(_to, column)), _values, column);
        }
    }

    /// <summary>How fast the cost falls as each of four variables moves up, and as it moves down; 0 where it cannot.</summary>
    /// <param name="column">The first of the four.</param>
    /// <param name="reduced">Their reduced gradients on their present sides.</param>
    /// <param name="tolls">The cost of distance from each kink, with the kink row's multiplier.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> Up, Vector256<double> Down) Descent(int column, Vector256<double> reduced, Vector256<double> tolls)
    {
        Vector256<double> value = Kernels.Load(_values, column), kink = Kernels.Load(_kinks, column);
        var smooth = reduced - (Kernels.Load(_sides, column) * tolls);
        var upSlope = smooth + Vector256.ConditionalSelect(Vector256.GreaterThanOrEqual(value, kink), tolls, -tolls);
        var downSlope = smooth + Vector256.ConditionalSelect(Vector256.GreaterThan(value, kink), tolls, -tolls);
        return (
            -upSlope & Vector256.LessThan(value, Kernels.Load(_upper, column)),
            downSlope & Vector256.GreaterThan(value, Kernels.Load(_lower, column)));
    }
}
