using CsCheck;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>A QP with all that masters bring: dependent rows, ties, kinks, a singular Q, almost no curvature, or no solution.</summary>
internal sealed class RandomQp
{
    private const int Groups = 3;
    private const int DenseRow = 1 + (2 * Groups);
    private const int KinkRow = DenseRow + 1;

    private readonly PCG _random;
    private readonly IQpSolver _solver;
    private readonly int _size;
    private readonly double[][] _loadings;
    private readonly int _rank;
    private readonly bool _isSingular;
    private readonly bool _hasTies;
    private readonly double _toll;

    public RandomQp(PCG random, IQpSolver solver)
    {
        (_random, _solver, _size, _rank) = (random, solver, random.Between(2, 40), random.Between(0, 5));
        (_isSingular, _hasTies, _loadings) = (random.Chance(0.4), random.Chance(0.4), new double[_size][]);
        Problem.Reset(KinkRow + 1, _size, random.Chance(0.3) ? KinkRow : -1);
        _toll = random.OneOf(0, 0.001, 0.02);
        solver.Attach(Problem);
        for (var slot = 0; slot < _size; slot++)
        {
            Fill(slot);
        }

        DrawLimits();
    }

    public QpProblem Problem { get; } = new();

    /// <summary>Becomes a nearby problem, telling the solver as a master would.</summary>
    public void Change()
    {
        for (var swaps = _random.Between(0, 4); swaps > 0; swaps--)
        {
            var slot = _random.Between(0, _size - 1);
            if (Problem.IsOccupied(slot))
            {
                _solver.Release(slot);
                Problem.Vacate(slot);
            }

            if (slot == 0 || _random.Chance(0.8))
            {
                Fill(slot);
            }
        }

        if (_random.Chance(0.2))
        {
            foreach (var slot in Slots())
            {
                Problem.Rows[DenseRow, slot] = Rounded(_random.Uniform(0.5, 1.5), 0.5);
            }

            _solver.RowsChanged();
        }

        if (_random.Chance(0.4))
        {
            DrawLimits();
        }
    }

    public IEnumerable<int> Slots() => Enumerable.Range(0, Problem.Width).Where(Problem.IsOccupied);

    public double Activity(int row, double[] x) => Slots().Sum(slot => row == Problem.KinkRow ? Math.Abs(x[slot] - Problem[slot].Kink) : Problem.Rows[row, slot] * x[slot]);

    /// <summary>Of the smooth part.</summary>
    public double Gradient(int slot, double[] x) =>
        (Problem.RiskWeight * (Problem[slot].RiskSlope + (2 * Slots().Sum(other => Problem.Quadratic[slot, other] * x[other])))) + Problem[slot].Cost;

    public double Objective(double[] x) => Slots().Sum(slot =>
        (x[slot] * (Gradient(slot, x) + (Problem.RiskWeight * Problem[slot].RiskSlope) + Problem[slot].Cost) / 2) + (Problem[slot].Toll * Math.Abs(x[slot] - Problem[slot].Kink)));

    private double Rounded(double value, double unit) => _hasTies ? Math.Round(value / unit) * unit : value;

    private void DrawLimits()
    {
        Problem.RiskWeight = _random.OneOf(1, 1, 0.03, 30, 1e-6);
        Problem.RowLower[0] = Problem.RowUpper[0] = 1;
        for (var row = 1; row < DenseRow; row++)
        {
            var halfWidth = _random.OneOf(0, 0.1, 0.1, 0.3, 0.3, double.PositiveInfinity);
            (Problem.RowLower[row], Problem.RowUpper[row]) = ((1.0 / Groups) - halfWidth, (1.0 / Groups) + halfWidth);
        }

        var reach = _random.OneOf(0, 0.1, 0.5);
        (Problem.RowLower[DenseRow], Problem.RowUpper[DenseRow]) = (1 - reach, 1 + reach);
        Problem.RowUpper[KinkRow] = Problem.KinkRow < 0 ? double.PositiveInfinity : _random.Uniform(0.2, 1.2);
    }

    private void Fill(int slot)
    {
        var share = 1.0 / _size;
        var lower = _random.OneOf(0, 0, share / 4);
        var upper = _random.Chance(0.05) ? lower : _random.OneOf(2 * share, 4 * share, 1);
        Problem.Occupy(slot, new QpVariable(lower, upper, _random.OneOf(0, share, Rounded(_random.Uniform(0, 3 * share), share)), Rounded(_random.Uniform(-0.03, 0.03), 0.02), Rounded(_random.Uniform(-0.02, 0), 0.02),
            _toll * _random.OneOf(1, 1, 0, 3)));
        _loadings[slot] = [.. Enumerable.Range(0, _rank).Select(_ => Rounded(_random.Uniform(-0.2, 0.2), 0.2))];
        foreach (var other in Slots())
        {
            Problem.Quadratic[slot, other] = Problem.Quadratic[other, slot] = _loadings[slot].Zip(_loadings[other], (a, b) => a * b).Sum();
        }

        Problem.Quadratic[slot, slot] += _isSingular && _random.Chance(0.8) ? 0 : _random.Uniform(0.01, 0.1);
        Problem.Rows[0, slot] = Problem.Rows[1 + (slot % Groups), slot] = Problem.Rows[1 + Groups + _random.Between(0, Groups - 1), slot] = 1;
        Problem.Rows[DenseRow, slot] = Rounded(_random.Uniform(0.5, 1.5), 0.5);
        _solver.Admit(slot, _random.OneOf(0, Problem[slot].Kink, _random.Uniform(0, 2 * share)));
    }
}
