using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Maximises the <see cref="SmoothedDual"/> by damped Newton steps. A row's price stays at rest until its limit is broken.</summary>
internal sealed class DualNewton(SmoothedDual dual)
{
    private const int MostSteps = 40;
    private const int MostTrials = 12;

    private readonly DualCurvature _curvature = new();
    private readonly Matrix _hessian = new();
    private readonly Matrix _factor = new();
    private AssetTable _table = new();
    private double[] _activities = [];
    private double[] _start = [];
    private double[] _step = [];
    private double[] _targets = [];
    private int[] _moving = [];
    private int[] _leaning = [];
    private int _movingCount;
    private double _damping;

    /// <summary>The value at the prices that <see cref="Maximise"/> left.</summary>
    public double Value { get; private set; }

    public void Start(AssetTable table)
    {
        _table = table;
        var size = table.Problem.Rows.Count + table.FactorCount;
        Buffers.Reset(ref _activities, size);
        Buffers.Reset(ref _start, size);
        Buffers.Reset(ref _step, Kernels.Pad(size));
        Buffers.Reset(ref _targets, size);
        Buffers.Reset(ref _moving, size);
        Buffers.Reset(ref _leaning, size);
        _damping = 0.01;
    }

    /// <summary>Improves the prices until a step would gain less than the tolerance, or the value passes <paramref name="enough"/>.</summary>
    public void Maximise(Span<double> prices, double tolerance, double enough)
    {
        Value = dual.Evaluate(prices, _activities);
        for (var step = 0; step < MostSteps && Value < enough; step++)
        {
            ChooseMovingPrices(prices);
            _curvature.Compute(_table, dual, prices, _moving.AsSpan(0, _movingCount), _hessian);
            if (!TryFindStep(prices) || Slope() is var slope && !(slope > 2 * tolerance))
            {
                return;
            }

            var length = SearchLine(prices, slope);
            _damping = Math.Clamp(_damping * (length >= 1 ? 0.3 : length < 0.2 ? 5 : 1), 1e-9, 10);
        }
    }

    private void ChooseMovingPrices(ReadOnlySpan<double> prices)
    {
        var rows = _table.Rows;
        _movingCount = 0;
        for (var price = 0; price < rows.Count + _table.FactorCount; price++)
        {
            var (leaning, target) = (0, 0.0);
            if (price < rows.Count)
            {
                double excess = prices[price] - rows.RestingPrice(price), activity = _activities[price];
                leaning = excess > 0 ? 1 : excess < 0 ? -1 : activity > rows.Upper[price] + 1e-9 ? 1 : activity < rows.Lower[price] - 1e-9 ? -1 : 0;
                var isAtLeastTheta = price == rows.Risk && leaning < 0 && prices[price] <= _table.Problem.LeastRiskWeight && activity < rows.RiskFloor;
                var isEquality = rows.Lower[price] == rows.Upper[price];
                if ((leaning == 0 && !isEquality) || isAtLeastTheta)
                {
                    continue;
                }

                // An equality's price has no kink at rest, and may pass through it.
                (leaning, target) = (isEquality ? 0 : leaning, leaning > 0 ? rows.Upper[price] : rows.Lower[price]);
            }

            (_moving[_movingCount], _leaning[_movingCount], _targets[_movingCount]) = (price, leaning, target);
            _movingCount++;
        }
    }

    // A price that the step would push the wrong way from where it is stuck stays there, and the step is found again.
    private bool TryFindStep(ReadOnlySpan<double> prices)
    {
        var rows = _table.Problem.Rows;
        _factor.Reset(_movingCount, _movingCount);
        for (var i = 0; i < _movingCount; i++)
        {
            _hessian[i, i] += (1e-12 * _hessian[i, i]) + (_moving[i] < rows.Count ? _damping * TypicalCurvature(_moving[i], prices[rows.Risk]) : 0);
        }

        Span<bool> isPinned = stackalloc bool[_movingCount];
        for (var isSettled = false; !isSettled;)
        {
            Array.Clear(_step);
            for (var i = 0; i < _movingCount; i++)
            {
                _hessian[i].CopyTo(_factor[i]);
                _factor[i, i] = isPinned[i] ? 1e200 : _factor[i, i];
                _step[i] = _activities[_moving[i]] - _targets[i];
            }

            if (!Cholesky.TryFactor(_factor, _movingCount))
            {
                return false;
            }

            Cholesky.Solve(_factor, _movingCount, _step);
            isSettled = true;
            for (var i = 0; i < _movingCount; i++)
            {
                _step[i] = isPinned[i] ? 0 : _step[i];
                if (_step[i] != 0 && Barrier(i, prices[_moving[i]]) == prices[_moving[i]])
                {
                    (isPinned[i], isSettled) = (true, false);
                }
            }
        }

        return true;
    }

    // The curvature that one asset of typical weight gives a row.
    private double TypicalCurvature(int row, double theta)
    {
        var problem = _table.Problem;
        var (weight, variance) = (problem.TypicalWeight, problem.Section.Profile.LargestAssetVariance / 10);
        var isCount = row >= problem.Rows.FirstCount && row <= problem.Rows.Names;
        var sensitivity = isCount ? 1 / weight : row == problem.Rows.Risk ? (2 * variance * weight) + 1e-9 : 1;
        return sensitivity * sensitivity / (2 * ((theta * variance) + dual.WeightCurvature));
    }

    // Where a price must stop on its way along the step: at rest, and for θ well short of 0.
    private double Barrier(int i, double from)
    {
        var rows = _table.Problem.Rows;
        return _leaning[i] * _step[i] < 0 ? rows.RestingPrice(_moving[i])
            : _moving[i] == rows.Risk && _step[i] < 0 ? Math.Max(from / 8, _table.Problem.LeastRiskWeight)
            : _step[i] * double.PositiveInfinity;
    }

    private double Slope()
    {
        var slope = 0.0;
        for (var i = 0; i < _movingCount; i++)
        {
            slope += _step[i] * (_activities[_moving[i]] - _targets[i]);
        }

        return slope;
    }

    // Finds a length at which the slope has mostly gone. The function is concave, so values and slopes bracket it.
    private double SearchLine(Span<double> prices, double firstSlope)
    {
        var longest = double.PositiveInfinity;
        for (var i = 0; i < _movingCount; i++)
        {
            _start[i] = prices[_moving[i]];
            longest = _step[i] == 0 ? longest : Math.Min(longest, (Barrier(i, _start[i]) - _start[i]) / _step[i]);
        }

        (double Length, double Value, double Slope) low = (0, Value, firstSlope), high = (double.PositiveInfinity, 0, 0);
        var (length, firstValue) = (Math.Min(1, longest), Value);
        for (var trial = 1; ; trial++)
        {
            MoveTo(prices, length);
            var slope = Slope();
            var isFlat = Math.Abs(slope) <= 0.5 * firstSlope && Value >= firstValue;
            if (isFlat || (slope > 0 && (length >= longest || trial >= MostTrials)))
            {
                return length >= longest ? Math.Max(length, 0.5) : length;
            }

            if (trial >= MostTrials)
            {
                MoveTo(prices, low.Length);
                return low.Length;
            }

            (low, high) = slope > 0 ? ((length, Value, slope), high) : (low, (length, Value, slope));
            if (double.IsInfinity(high.Length))
            {
                length = Math.Min(4 * length, longest);
                continue;
            }

            // The tangents cross at the peak of a kink, and midway on a parabola, where the secant is exact instead.
            var span = high.Length - low.Length;
            var crossing = (high.Value - low.Value - (high.Slope * span)) / ((low.Slope - high.Slope) * span);
            var part = Math.Abs(crossing - 0.5) < 0.1 || !double.IsFinite(crossing) ? low.Slope / (low.Slope - high.Slope) : crossing;
            length = low.Length + (span * Math.Clamp(double.IsFinite(part) ? part : 0.5, 1e-4, 0.95));
        }
    }

    private void MoveTo(Span<double> prices, double length)
    {
        for (var i = 0; i < _movingCount; i++)
        {
            var barrier = Barrier(i, _start[i]);
            var isStopped = _step[i] != 0 && length >= (barrier - _start[i]) / _step[i];
            prices[_moving[i]] = isStopped ? barrier : _start[i] + (length * _step[i]);
        }

        Value = dual.Evaluate(prices, _activities);
    }
}
