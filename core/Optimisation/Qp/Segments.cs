using System.Runtime.InteropServices;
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
        Place(column, start);
    }

    /// <summary>Sets a variable. Returns the change in its side.</summary>
    public double Place(int column, double value)
    {
        _values[column] = double.MinNative(double.MaxNative(value, _lower[column]), _upper[column]);
        return ChooseSide(column, upwards: _values[column] < _upper[column]);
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

    /// <summary>Writes the step at which each column reaches the end of its segment. Returns the least, had each some slack.</summary>
    public double StepsToEnds(ReadOnlySpan<double> direction, double negligibleSpeed, double slack, Span<double> result)
    {
        var velocities = MemoryMarshal.Cast<double, Vector256<double>>(direction);
        Span<Vector256<double>> values = Kernels.Vectors(_values), from = Kernels.Vectors(_from), to = Kernels.Vectors(_to);
        var steps = Kernels.Vectors(result);
        Vector256<double> never = Vector256.Create(double.PositiveInfinity), least = never;
        for (var i = 0; i < velocities.Length; i++)
        {
            Vector256<double> speed = Vector256.Abs(velocities[i]), slowness = Vector256<double>.One / speed;
            var isRising = Vector256.GreaterThan(velocities[i], Vector256<double>.Zero);
            var room = Vector256.ConditionalSelect(isRising, to[i] - values[i], values[i] - from[i]);
            room = Vector256.ConditionalSelect(Vector256.GreaterThan(speed, Vector256.Create(negligibleSpeed)), room, never);
            steps[i] = room * slowness;
            least = Vector256.MinNative(least, (room + Vector256.Create(slack)) * slowness);
        }

        return double.MinNative(double.MinNative(least[0], least[1]), double.MinNative(least[2], least[3]));
    }

    /// <summary>Moves along a direction, keeping each column on its segment.</summary>
    public void Move(ReadOnlySpan<double> direction, double length)
    {
        var speeds = MemoryMarshal.Cast<double, Vector256<double>>(direction);
        Span<Vector256<double>> values = Kernels.Vectors(_values), from = Kernels.Vectors(_from), to = Kernels.Vectors(_to);
        for (var i = 0; i < speeds.Length; i++)
        {
            values[i] = Kernels.Clamp(values[i] + (speeds[i] * length), from[i], to[i]);
        }
    }

    /// <summary>Writes how fast the cost falls as each variable moves its better way, or 0. Returns the largest.</summary>
    /// <param name="reduced">By column, the reduced gradients on their present sides.</param>
    /// <param name="kinkPrice">The kink row's multiplier.</param>
    /// <param name="result">By slot.</param>
    public double Descents(double[] reduced, double kinkPrice, Span<double> result)
    {
        var (first, width) = (_firstVariable, result.Length);
        Span<Vector256<double>> descents = Kernels.Vectors(result), rates = Of(reduced), sides = Of(_sides), values = Of(_values);
        Span<Vector256<double>> kinks = Of(_kinks), lower = Of(_lower), upper = Of(_upper), ownTolls = Kernels.Vectors(_problem.Tolls);
        var largest = Vector256<double>.Zero;
        for (var i = 0; i < descents.Length; i++)
        {
            Vector256<double> tolls = ownTolls[i] + Vector256.Create(kinkPrice), smooth = rates[i] - (sides[i] * tolls), value = values[i];
            var upSlope = smooth + Vector256.ConditionalSelect(Vector256.GreaterThanOrEqual(value, kinks[i]), tolls, -tolls);
            var downSlope = smooth + Vector256.ConditionalSelect(Vector256.GreaterThan(value, kinks[i]), tolls, -tolls);
            var descent = Vector256.MaxNative(-upSlope & Vector256.LessThan(value, upper[i]), downSlope & Vector256.GreaterThan(value, lower[i]));
            largest = Vector256.MaxNative(largest, descents[i] = Vector256.MaxNative(descent, Vector256<double>.Zero));
        }

        return Math.Max(Math.Max(largest[0], largest[1]), Math.Max(largest[2], largest[3]));

        Span<Vector256<double>> Of(double[] byColumn) => Kernels.Vectors(byColumn.AsSpan(first, width));
    }

    /// <summary>For a variable that descends one way or the other.</summary>
    public bool DescendsUpwards(int column, double reduced, double toll)
    {
        double value = _values[column], smooth = reduced - (_sides[column] * toll);
        var up = value < _upper[column] ? -(smooth + (value >= _kinks[column] ? toll : -toll)) : 0;
        var down = value > _lower[column] ? smooth + (value > _kinks[column] ? toll : -toll) : 0;
        return up > down;
    }
}
