using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Qp;

internal enum Role : byte
{
    /// <summary>Stays where it is, usually on a bound or a kink.</summary>
    Fixed,

    /// <summary>Moves by the Newton step.</summary>
    Free,

    /// <summary>Follows the free columns, so that Ax equals the rows' activities.</summary>
    Basic,
}

/// <summary>Which columns are fixed, free and basic, with the factorisations that go with that choice.</summary>
/// <remarks>
/// Columns are the rows' activities r, then the variables x, tied by Ax − r = 0. The activities alone form a basis
/// and a pivot never makes it singular, so dependent rows need no special care.
/// </remarks>
internal sealed class WorkingSet
{
    /// <summary>Entries of the tableau below this are rounding error.</summary>
    public const double PivotTolerance = 1e-9;

    private readonly Matrix _tableau = new();
    private readonly ReducedHessian _hessian = new();
    private QpProblem _problem = new();
    private Role[] _roles = [];
    private int[] _basic = [];
    private int[] _free = [];
    private int[] _formerlyBasic = [];
    private double[] _wide = [];
    private double[] _narrow = [];
    private double[] _byRow = [];

    /// <summary>The column of slot 0.</summary>
    public int FirstVariable { get; private set; }

    public int Width => FirstVariable + _problem.Width;

    public int PivotsSinceRebuild { get; private set; }

    /// <summary>The curvature that stands in for none.</summary>
    public double LeastCurvature { get; set; }

    public ReadOnlySpan<int> Free => _free.AsSpan(0, _hessian.Size);

    public ReadOnlySpan<int> Basic => _basic.AsSpan(0, _problem.RowCount);

    public Role RoleOf(int column) => _roles[column];

    public void Attach(QpProblem problem)
    {
        (_problem, FirstVariable) = (problem, Kernels.Pad(problem.RowCount));
        var columns = FirstVariable + problem.Capacity;
        _tableau.Reset(problem.RowCount, columns);
        _hessian.Reset(problem.Capacity);
        Buffers.Reset(ref _roles, columns);
        Buffers.Reset(ref _basic, problem.RowCount);
        Buffers.Reset(ref _formerlyBasic, problem.RowCount);
        Buffers.Reset(ref _free, columns);
        Buffers.Reset(ref _wide, columns);
        Buffers.Reset(ref _narrow, columns);
        Buffers.Reset(ref _byRow, problem.RowCount);
        StartFromActivities();
    }

    /// <summary>Adds to one entry of A, in a fixed variable's column.</summary>
    public void AddToEntry(int row, int column, double change)
    {
        if (_roles[row] == Role.Basic && _basic[row] == row)
        {
            _tableau[row, column] -= change;
            return;
        }

        var stride = _tableau.Stride;
        for (var rest = _tableau.All; !rest.IsEmpty; rest = rest[stride..])
        {
            rest[column] -= change * rest[row];
        }
    }

    /// <summary>Takes a variable out of the basis and the factorisation, and empties its column.</summary>
    public void Retire(int column)
    {
        if (_roles[column] == Role.Basic)
        {
            EnsureReplacement(Basic.IndexOf(column));
        }

        Fix(column);
        for (var row = 0; row < _problem.RowCount; row++)
        {
            _tableau[row, column] = 0;
        }
    }

    public void MakeFree(int column)
    {
        // Q times the direction that this column opens, then that product along every column's direction.
        var product = _wide.AsSpan(0, Width);
        product.Clear();
        AddQuadraticColumn(product, column, 1);
        var basic = Basic;
        for (var row = 0; row < basic.Length; row++)
        {
            if (basic[row] >= FirstVariable)
            {
                AddQuadraticColumn(product, basic[row], -_tableau[row, column]);
            }
        }

        Reduce(product);
        _hessian.Append(Gather(product), product[column], LeastCurvature);
        (_free[_hessian.Size - 1], _roles[column]) = (column, Role.Free);
    }

    /// <summary>Fixes a column. A basic one hands its place to the free column that it depends on most.</summary>
    public void Fix(int column)
    {
        if (_roles[column] == Role.Free)
        {
            var position = Free.IndexOf(column);
            _hessian.Remove(position);
            DropFree(position);
        }
        else if (_roles[column] == Role.Basic)
        {
            var row = Basic.IndexOf(column);
            var ratios = Gather(_tableau[row]);
            var position = IndexOfLargest(ratios);
            var entering = _free[position];
            Kernels.Scale(ratios, -1 / ratios[position]);
            ratios[position] = 0;
            _hessian.Eliminate(position, ratios);
            DropFree(position);
            Pivot(row, entering);
        }

        _roles[column] = Role.Fixed;
    }

    /// <summary>Turns a gradient into rates of change along each column's direction, with the basic columns following.</summary>
    public void Reduce(Span<double> gradient)
    {
        var basic = Basic;
        var scales = _byRow.AsSpan(0, basic.Length);
        for (var row = 0; row < basic.Length; row++)
        {
            scales[row] = -gradient[basic[row]];
        }

        Kernels.AddCombination(gradient, scales, _tableau);
    }

    /// <summary>Writes −Z(Z'QZ)⁻¹·(reduced gradient) for every column. Rates within the tolerance count as 0.</summary>
    public void NewtonDirection(ReadOnlySpan<double> reduced, double tolerance, Span<double> direction)
    {
        var step = Gather(reduced);
        foreach (ref var rate in step)
        {
            rate = Math.Abs(rate) > tolerance ? -rate : 0;
        }

        _hessian.SolveTransposed(step);
        _hessian.Solve(step);
        direction.Clear();
        for (var position = 0; position < _hessian.Size; position++)
        {
            direction[_free[position]] = step[position];
        }

        // A basic column is 0 in every row but its own, so the results can wait in a buffer without harm.
        ReadOnlySpan<int> basic = Basic, free = Free;
        var following = _byRow.AsSpan(0, basic.Length);
        if (Kernels.Lanes * free.Length < direction.Length)
        {
            following.Clear();
            for (var position = 0; position < free.Length; position++)
            {
                _tableau.AddColumn(free[position], -step[position], following);
            }
        }
        else
        {
            for (var row = 0; row < following.Length; row++)
            {
                following[row] = -Kernels.Dot(direction, _tableau[row]);
            }
        }

        for (var row = 0; row < following.Length; row++)
        {
            direction[basic[row]] = following[row];
        }
    }

    /// <summary>g'Z(Z'QZ)⁻¹Z'g, for a reduced gradient.</summary>
    public double NewtonDecrement(ReadOnlySpan<double> reduced)
    {
        var scaled = Gather(reduced);
        _hessian.SolveTransposed(scaled);
        return Kernels.Dot(scaled, scaled);
    }

    /// <summary>Factorises afresh from the problem's data, keeping the roles as far as the basis stays regular.</summary>
    /// <param name="sides">By column, the side of its kink that each variable is on: its entry in the kink row.</param>
    public void Rebuild(ReadOnlySpan<double> sides)
    {
        var formerlyBasic = _formerlyBasic.AsSpan(0, _problem.RowCount);
        Basic.CopyTo(formerlyBasic);
        Span<Role> formerRoles = stackalloc Role[_problem.RowCount];
        _roles.AsSpan(0, _problem.RowCount).CopyTo(formerRoles);
        StartFromActivities();
        for (var row = 0; row < _problem.RowCount; row++)
        {
            var source = row == _problem.KinkRow ? sides[FirstVariable..] : _problem.Rows[row];
            Kernels.AddScaled(_tableau.Slice(row, FirstVariable, Width), -1, source);
        }

        foreach (var column in formerlyBasic)
        {
            if (column >= FirstVariable)
            {
                RestoreToBasis(column, formerRoles);
            }
        }

        _hessian.Clear();
        for (var column = 0; column < Width; column++)
        {
            if (_roles[column] == Role.Free)
            {
                MakeFree(column);
            }
        }

        PivotsSinceRebuild = 0;
    }

    private static int IndexOfLargest(ReadOnlySpan<double> values)
    {
        var best = 0;
        for (var i = 1; i < values.Length; i++)
        {
            best = Math.Abs(values[i]) > Math.Abs(values[best]) ? i : best;
        }

        return best;
    }

    private void StartFromActivities()
    {
        for (var row = 0; row < _problem.RowCount; row++)
        {
            _tableau[row].Clear();
            (_tableau[row, row], _basic[row], _roles[row]) = (1, row, Role.Basic);
        }

        PivotsSinceRebuild = 0;
    }

    private void RestoreToBasis(int column, ReadOnlySpan<Role> formerRoles)
    {
        var (best, size) = (-1, 1e3 * PivotTolerance);
        for (var row = 0; row < _problem.RowCount; row++)
        {
            if (_basic[row] == row && formerRoles[row] != Role.Basic && Math.Abs(_tableau[row, column]) > size)
            {
                (best, size) = (row, Math.Abs(_tableau[row, column]));
            }
        }

        _roles[column] = Role.Free;
        if (best >= 0)
        {
            Pivot(best, column);
            _roles[best] = formerRoles[best];
        }
    }

    // A leaving variable needs a free column with a sound pivot. Some activity always has one, as B⁻¹ has no zero row.
    private void EnsureReplacement(int row)
    {
        if (Kernels.MaxMagnitude(Gather(_tableau[row])) < 1e-3)
        {
            var activity = IndexOfLargest(_tableau.Slice(row, 0, _problem.RowCount));
            if (_roles[activity] == Role.Fixed)
            {
                MakeFree(activity);
            }
        }
    }

    private void AddQuadraticColumn(Span<double> product, int column, double scale)
    {
        if (column >= FirstVariable && scale != 0)
        {
            Kernels.AddScaled(product[FirstVariable..], scale, _problem.Quadratic[column - FirstVariable]);
            product[column] += scale * _problem.Stiffnesses[column - FirstVariable];
        }
    }

    private Span<double> Gather(ReadOnlySpan<double> byColumn)
    {
        var gathered = _narrow.AsSpan(0, Kernels.Pad(_hessian.Size));
        var free = Free;
        for (var position = 0; position < gathered.Length; position++)
        {
            gathered[position] = position < free.Length ? byColumn[free[position]] : 0;
        }

        return gathered;
    }

    private void DropFree(int position) => _free.AsSpan(position + 1, _hessian.Size - position).CopyTo(_free.AsSpan(position));

    private void Pivot(int pivotRow, int column)
    {
        var source = _tableau.Slice(pivotRow, 0, Width);
        Kernels.Scale(source, 1 / source[column]);
        source[column] = 1;
        for (var row = 0; row < _problem.RowCount; row++)
        {
            var entry = _tableau[row, column];
            if (row != pivotRow && entry != 0)
            {
                Kernels.AddScaled(_tableau.Slice(row, 0, Width), -entry, source);
            }
        }

        (_basic[pivotRow], _roles[column]) = (column, Role.Basic);
        PivotsSinceRebuild++;
    }
}
