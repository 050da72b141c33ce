using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Certified.Splitting;

/// <summary>Improves a split's N and D together, by projected L-BFGS. They are too many for Newton's method.</summary>
/// <remarks>A point is their lower triangle, each entry scaled to a curvature of about 1.</remarks>
internal sealed class PairSearch(CoreSplit split, Matrix pairs, SplitWorth worth)
{
    private const int Steps = 12;
    private const int Memory = 5;

    private readonly (int Row, int Column)[] _cells = [.. from row in Enumerable.Range(0, split.Count) from column in Enumerable.Range(0, row + 1) select (row, column)];
    private readonly List<(double[] Step, double[] Change, double Product)> _history = [];
    private double[] _scales = [];
    private double _stepScale = 0.02;

    public void Run()
    {
        var value = worth.Evaluate();
        worth.Differentiate();
        _scales = Each((i, j, _) => 1 / Math.Sqrt(i == j ? worth.Curvature(i, i) : worth.PairCurvature(i, j)));
        var (point, gradient) = (Each((i, j, cell) => (i == j ? split.Diagonal[i] : pairs[i, j]) / _scales[cell]), Gradient());
        for (var count = 0; count < Steps; count++)
        {
            if (SearchLine(point, gradient, ref value) is { } next)
            {
                worth.Differentiate();
                var slope = Gradient();
                Remember(Difference(next, point), Difference(gradient, slope));
                (point, gradient) = (next, slope);
                continue;
            }

            MoveTo(point);
            if (_history.Count == 0)
            {
                return;
            }

            _history.Clear();
        }
    }

    private static double[] Difference(double[] one, double[] other)
    {
        double[] result = [.. one];
        Kernels.AddScaled(result, -1, other);
        return result;
    }

    private static void HoldAtZero(double[] direction, double[] point, double[] gradient)
    {
        for (var cell = 0; cell < direction.Length; cell++)
        {
            direction[cell] = point[cell] <= 0 && gradient[cell] < 0 ? 0 : direction[cell];
        }
    }

    private double[] Gradient() => Each((i, j, cell) => _scales[cell] * worth.Slope(i, j));

    private double[] Each(Func<int, int, int, double> valueAt)
    {
        var result = new double[Kernels.Pad(_cells.Length)];
        for (var cell = 0; cell < _cells.Length; cell++)
        {
            result[cell] = valueAt(_cells[cell].Row, _cells[cell].Column, cell);
        }

        return result;
    }

    private double[]? SearchLine(double[] point, double[] gradient, ref double value)
    {
        var direction = Direction(point, gradient);
        for (var length = 1.0; length > 1e-3; length /= 2)
        {
            var next = Each((i, j, cell) => Math.Max(point[cell] + (length * direction[cell]), i == j ? point[cell] / 4 : 0));
            MoveTo(next);
            if (worth.Evaluate() is var reached && reached > value + (0.2 * Math.Max(0, Kernels.Dot(Difference(next, point), gradient))))
            {
                value = reached;
                return next;
            }
        }

        return null;
    }

    // The two-loop recursion.
    private double[] Direction(double[] point, double[] gradient)
    {
        double[] direction = [.. gradient], parts = new double[_history.Count];
        HoldAtZero(direction, point, gradient);
        for (var age = _history.Count - 1; age >= 0; age--)
        {
            parts[age] = Kernels.Dot(_history[age].Step, direction) / _history[age].Product;
            Kernels.AddScaled(direction, -parts[age], _history[age].Change);
        }

        Kernels.Scale(direction, _stepScale);
        foreach (var (age, (step, change, product)) in _history.Index())
        {
            Kernels.AddScaled(direction, parts[age] - (Kernels.Dot(change, direction) / product), step);
        }

        HoldAtZero(direction, point, gradient);
        return direction;
    }

    private void Remember(double[] step, double[] change)
    {
        for (var cell = 0; cell < step.Length; cell++)
        {
            change[cell] = step[cell] == 0 ? 0 : change[cell];
        }

        if (Kernels.Dot(step, change) is var product and > 0)
        {
            _stepScale = product / Kernels.Dot(change, change);
            _history.Add((step, change, product));
            _history.RemoveRange(0, Math.Max(_history.Count - Memory, 0));
        }
    }

    private void MoveTo(double[] point)
    {
        for (var cell = 0; cell < _cells.Length; cell++)
        {
            var ((i, j), value) = (_cells[cell], point[cell] * _scales[cell]);
            if (i == j)
            {
                split.Diagonal[i] = value;
            }
            else
            {
                pairs[i, j] = pairs[j, i] = value;
            }
        }
    }
}
