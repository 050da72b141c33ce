using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Qp;

/// <summary>A dense primal active-set method in reduced-gradient form. It allocates only in <see cref="Attach"/>.</summary>
/// <remarks>
/// It takes Newton steps on the free columns, fixes a column that reaches the end of its segment, and at a stationary
/// point frees the fixed column that descends fastest. Broken rows cost a penalty, so any point is a valid start: after
/// a change, the last solution and its factorisation carry on.
/// </remarks>
internal sealed class ActiveSetSolver : IQpSolver
{
    private const double RelativeTolerance = 1e-12;
    private const double FirstPenalty = 10;
    private const double LastPenalty = 1e7;
    private const int PivotsBetweenRebuilds = 300;
    private const int DegenerateStepsBeforeBland = 40;
    private const int StepsBetweenOffers = 64;

    private readonly WorkingSet _set = new();
    private readonly Segments _segments = new();
    private QpProblem _problem = new();
    private double[] _costs = [];
    private double[] _riskSlopes = [];
    private double[] _riskGradient = [];
    private double[] _reduced = [];
    private double[] _direction = [];
    private double[] _curvature = [];
    private double[] _multipliers = [];
    private double[] _steps = [];
    private double _largestVariance;
    private double _scale;
    private double _penalty;
    private int _brokenRows;
    private int _degenerateSteps;
    private bool _rowsChanged;

    public ReadOnlySpan<double> Values => _segments.Values.AsSpan(_set.FirstVariable, _problem.Width);

    public ReadOnlySpan<double> Multipliers => _multipliers.AsSpan(0, _problem.RowCount);

    public double Risk => (Kernels.Dot(Values, _riskGradient) + Kernels.Dot(Values, _riskSlopes)) / 2;

    /// <summary>Newton steps since <see cref="Attach"/>.</summary>
    public int Steps { get; private set; }

    public double KinkRowPrice => _problem.KinkRow >= 0 ? _multipliers[_problem.KinkRow] : 0;

    private double Tolerance => RelativeTolerance * (_brokenRows > 0 ? _penalty : 1) * _scale;

    // Bland's rule: always taking the lowest column cannot cycle.
    private bool UsesBland => _degenerateSteps > DegenerateStepsBeforeBland;

    public void Attach(QpProblem problem)
    {
        _problem = problem;
        _set.Attach(problem);
        _segments.Attach(problem, _set.FirstVariable);
        Buffers.Reset(ref _costs, problem.Capacity);
        Buffers.Reset(ref _riskSlopes, problem.Capacity);
        Buffers.Reset(ref _riskGradient, problem.Capacity);
        Buffers.Reset(ref _curvature, problem.Capacity);
        Buffers.Reset(ref _reduced, _set.FirstVariable + problem.Capacity);
        Buffers.Reset(ref _direction, _set.FirstVariable + problem.Capacity);
        Buffers.Reset(ref _steps, _set.FirstVariable + problem.Capacity);
        Buffers.Reset(ref _multipliers, _set.FirstVariable);
        (_largestVariance, _rowsChanged, Steps) = (1e-30, false, 0);
    }

    public void Admit(int slot, double start)
    {
        var column = _set.FirstVariable + slot;
        _segments.Admit(column, _problem[slot], start);
        (_costs[slot], _riskSlopes[slot]) = (_problem[slot].Cost, _problem[slot].RiskSlope);
        _largestVariance = Math.Max(_largestVariance, _problem.Quadratic[slot, slot]);
        _set.LeastCurvature = 1e-14 * _largestVariance;
        var (rows, kinkRow) = (_problem.Rows, _problem.KinkRow);
        for (int row = 0, count = _problem.RowCount; row < count; row++)
        {
            var entry = row == kinkRow ? _segments.Sides[column] : rows[row, slot];
            if (entry != 0)
            {
                _set.AddToEntry(row, column, entry);
            }
        }
    }

    public void Restart(int slot, double start)
    {
        var column = _set.FirstVariable + slot;
        _rowsChanged |= _segments.Place(column, start) != 0 && _problem.KinkRow >= 0;
    }

    public void Release(int slot)
    {
        _set.Retire(_set.FirstVariable + slot);
        _segments.Release(_set.FirstVariable + slot);
        _costs[slot] = _riskSlopes[slot] = 0;
    }

    public void RowsChanged() => _rowsChanged = true;

    /// <summary>Whether the factorisation leaves a slot out, so that its h may change without <see cref="RowsChanged"/>.</summary>
    public bool IsFixed(int slot) => _set.RoleOf(_set.FirstVariable + slot) == Role.Fixed;

    /// <summary>The Lagrangian's slope in four variables at the solution, without their terms in t, h and the kink row.</summary>
    public Vector256<double> SmoothSlopes(int slot)
    {
        var column = _set.FirstVariable + slot;
        var tolls = Kernels.Load(_problem.Tolls, slot) + Vector256.Create(KinkRowPrice);
        return Kernels.Load(_reduced, column) - (Kernels.Load(_segments.Sides, column) * tolls) - StiffnessSlopes(slot);
    }

    public QpStatus Solve()
    {
        var riskScale = Math.Max(_largestVariance, Kernels.MaxMagnitude(_riskSlopes.AsSpan(0, _problem.Width)));
        var toll = Kernels.MaxMagnitude(_problem.Tolls.AsSpan(0, _problem.Width));
        _scale = Math.Max(Kernels.MaxMagnitude(_costs.AsSpan(0, _problem.Width)) + toll, _problem.RiskWeight * riskScale);
        // A stiff term turns the last bit of x into a slope, which the tolerance must not ask to be removed.
        _scale = Math.Max(_scale, 4e-3 * _problem.RiskWeight * Kernels.MaxMagnitude(_problem.Stiffnesses.AsSpan(0, _problem.Width)));
        for (var attempt = 0; attempt < 4; attempt++)
        {
            if (attempt > 0 || _rowsChanged || _set.PivotsSinceRebuild > PivotsBetweenRebuilds)
            {
                _set.Rebuild(_segments.Sides);
                _rowsChanged = false;
            }

            Synchronise();
            var status = Iterate();
            if (status != QpStatus.Stalled && ActivitiesAreTrue())
            {
                return status;
            }
        }

        return QpStatus.Stalled;
    }

    public double ReducibleRisk()
    {
        var gradient = _direction.AsSpan(0, _set.Width);
        gradient[.._set.FirstVariable].Clear();
        _riskGradient.AsSpan(0, _problem.Width).CopyTo(gradient[_set.FirstVariable..]);
        _set.Reduce(gradient);
        return _set.NewtonDecrement(gradient) / 4;
    }

    // Recomputes from x all that the steps update, so that rounding errors do not outlive one solve.
    private void Synchronise()
    {
        var gradient = _riskGradient.AsSpan(0, _problem.Width);
        gradient.Clear();
        Kernels.AddCombination(gradient, Values, _problem.Quadratic);
        Kernels.Scale(gradient, 2);
        Kernels.AddScaled(gradient, 1, _riskSlopes);
        for (var row = 0; row < _problem.RowCount; row++)
        {
            _segments.PlaceActivity(row, _segments.ActivityOf(row));
        }

        // Any row may be broken, until the gradient has counted them.
        (_penalty, _degenerateSteps, _brokenRows) = (FirstPenalty, 0, _problem.RowCount);
    }

    private QpStatus Iterate()
    {
        // The first step ignores the tolerance: a small change of θ must still move x.
        var mustStep = true;
        var fullSteps = 0;
        for (var budget = 200 + (30 * _set.Width); budget > 0; budget--)
        {
            if (budget % StepsBetweenOffers == 0)
            {
                WorkerTurn.Offer();
            }

            UpdateReducedGradient();
            if (!(mustStep && _set.Free.Length > 0) && IsStationary())
            {
                fullSteps = 0;
                if (!TryFreeBestColumn())
                {
                    if (_brokenRows == 0 || _penalty >= LastPenalty)
                    {
                        return _brokenRows == 0 ? QpStatus.Optimal : QpStatus.Infeasible;
                    }

                    _penalty *= 1000;
                    continue;
                }
            }

            fullSteps = Step(mustStep ? 0 : Tolerance / 16) ? 0 : fullSteps + 1;
            mustStep = false;
            if (fullSteps > 10)
            {
                break;
            }
        }

        return QpStatus.Stalled;
    }

    private void UpdateReducedGradient()
    {
        var sides = _segments.Sides;
        var hadBrokenRows = _brokenRows > 0;
        _brokenRows = 0;
        _reduced.AsSpan(0, _set.FirstVariable).Clear();
        for (var row = 0; hadBrokenRows && row < _problem.RowCount; row++)
        {
            if (sides[row] != 0)
            {
                _segments.PlaceActivity(row, _segments.Values[row]);
                _reduced[row] = sides[row] * _penalty * _scale;
                _brokenRows += sides[row] != 0 ? 1 : 0;
            }
        }

        var (first, width, theta, isStiff) = (_set.FirstVariable, _problem.Width, Vector256.Create(_problem.RiskWeight), _problem.IsStiff);
        Span<Vector256<double>> reduced = Kernels.Vectors(_reduced.AsSpan(first, width)), signs = Kernels.Vectors(sides.AsSpan(first, width));
        Span<Vector256<double>> risks = Kernels.Vectors(_riskGradient), costs = Kernels.Vectors(_costs), tolls = Kernels.Vectors(_problem.Tolls);
        for (var i = 0; i < reduced.Length; i++)
        {
            reduced[i] = (risks[i] * theta) + costs[i] + (signs[i] * tolls[i]);
        }

        for (var i = 0; isStiff && i < reduced.Length; i++)
        {
            reduced[i] += StiffnessSlopes(Kernels.Lanes * i);
        }

        _set.Reduce(_reduced.AsSpan(0, _set.Width));
    }

    private Vector256<double> StiffnessSlopes(int slot)
    {
        var column = _set.FirstVariable + slot;
        var distance = Kernels.Load(_segments.Values, column) - Kernels.Load(_segments.Kinks, column);
        return Kernels.Load(_problem.Stiffnesses, slot) * distance * (2 * _problem.RiskWeight);
    }

    private bool IsStationary()
    {
        var tolerance = Tolerance;
        foreach (var column in _set.Free)
        {
            if (Math.Abs(_reduced[column]) > tolerance)
            {
                return false;
            }
        }

        return true;
    }

    private bool TryFreeBestColumn()
    {
        var (best, steepest) = SteepestRow();
        var kinkPrice = KinkRowPrice;
        var descents = _direction.AsSpan(_set.FirstVariable, _problem.Width);
        var slot = UsesBland && best >= 0 ? -1 : SteepestSlot(descents, _segments.Descents(_reduced, kinkPrice, descents), steepest);
        if (slot >= 0)
        {
            best = _set.FirstVariable + slot;
            var sideChange = _segments.ChooseSide(best, _segments.DescendsUpwards(best, _reduced[best], _problem.Tolls[slot] + kinkPrice));
            _reduced[best] += sideChange * (_problem.Tolls[slot] + kinkPrice);
            if (sideChange != 0 && _problem.KinkRow >= 0)
            {
                _set.AddToEntry(_problem.KinkRow, best, sideChange);
            }
        }

        if (best >= 0)
        {
            _set.MakeFree(best);
        }

        return best >= 0;
    }

    // Leaves the multipliers.
    private (int Row, double Descent) SteepestRow()
    {
        var (best, steepest, penalty) = (-1, 4 * Tolerance, _penalty * _scale);
        for (var first = 0; first < _set.FirstVariable; first += Kernels.Lanes)
        {
            var (rates, costs) = (Kernels.Load(_reduced, first), Kernels.Load(_segments.Sides, first) * penalty);
            Kernels.Store(costs, _multipliers, first);
            for (var lanes = (~Vector256.Equals(rates, Vector256<double>.Zero)).ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                var row = first + (int)uint.TrailingZeroCount(lanes);
                var rate = _set.RoleOf(row) == Role.Fixed ? _reduced[row] : 0;
                _multipliers[row] -= rate;
                if (Math.Abs(rate) > steepest && !(UsesBland && best >= 0)
                    && (rate < 0 ? _segments.Values[row] < _segments.To[row] : _segments.Values[row] > _segments.From[row]))
                {
                    (best, steepest) = (row, Math.Abs(rate));
                }
            }
        }

        return (best, steepest);
    }

    // Free and basic columns have no reduced gradient here, so only a kink could make one look attractive.
    private int SteepestSlot(Span<double> descents, double largest, double toBeat)
    {
        while (largest > toBeat)
        {
            var slot = UsesBland ? Kernels.FirstAbove(descents, toBeat) : Kernels.FirstAbove(descents, Math.BitDecrement(largest));
            if (_set.RoleOf(_set.FirstVariable + slot) == Role.Fixed)
            {
                return slot;
            }

            descents[slot] = 0;
            largest = Kernels.MaxMagnitude(descents);
        }

        return -1;
    }

    // Returns whether the step ended on the end of a segment.
    private bool Step(double negligibleRate)
    {
        Steps++;
        var direction = _direction.AsSpan(0, _set.Width);
        _set.NewtonDirection(_reduced, negligibleRate, direction);
        var moves = direction[_set.FirstVariable..];
        var curvature = _curvature.AsSpan(0, moves.Length);
        curvature.Clear();
        Kernels.AddCombination(curvature, moves, _problem.Quadratic);

        // The true curvature sets the length, since the factor's is too large along a flat direction.
        var bend = 2 * _problem.RiskWeight * Kernels.Dot(moves, curvature);
        for (var slot = 0; _problem.IsStiff && slot < moves.Length; slot++)
        {
            bend += 2 * _problem.RiskWeight * _problem.Stiffnesses[slot] * moves[slot] * moves[slot];
        }

        var slope = Kernels.Dot(direction, _reduced);
        if (!(slope < 0))
        {
            return false;
        }

        var length = bend > 0 ? -slope / bend : double.MaxValue;
        var blocking = RatioTest(direction, ref length);
        Kernels.AddScaled(_riskGradient.AsSpan(0, moves.Length), 2 * length, curvature);
        _segments.Move(direction, length);
        if (blocking < 0)
        {
            _degenerateSteps = 0;
            return false;
        }

        _degenerateSteps = length * Math.Abs(direction[blocking]) < 1e-13 ? _degenerateSteps + 1 : 0;
        _segments.Values[blocking] = direction[blocking] > 0 ? _segments.To[blocking] : _segments.From[blocking];
        _set.Fix(blocking);
        return true;
    }

    // Harris's two passes: among the columns that block at nearly the same length, take the best pivot.
    private int RatioTest(ReadOnlySpan<double> direction, ref double length)
    {
        var steps = _steps.AsSpan(0, direction.Length);
        var negligible = WorkingSet.PivotTolerance * Kernels.MaxMagnitude(direction);
        var limit = _segments.StepsToEnds(direction, negligible, slack: UsesBland ? 0 : 1e-13, steps);
        if (!(limit < length))
        {
            return -1;
        }

        var (blocking, largest) = (-1, 0.0);
        for (var first = 0; first < steps.Length; first += Kernels.Lanes)
        {
            var lanes = Vector256.LessThanOrEqual(Kernels.Load(_steps, first), Vector256.Create(limit)).ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
            {
                var column = first + (int)uint.TrailingZeroCount(lanes);
                if (UsesBland ? blocking < 0 : Math.Abs(direction[column]) > largest)
                {
                    (blocking, largest, length) = (column, Math.Abs(direction[column]), steps[column]);
                }
            }
        }

        return blocking;
    }

    private bool ActivitiesAreTrue()
    {
        for (var row = 0; row < _problem.RowCount; row++)
        {
            if (!(Math.Abs(_segments.ActivityOf(row) - _segments.Values[row]) <= 2 * Segments.RowTolerance))
            {
                return false;
            }
        }

        return true;
    }
}
