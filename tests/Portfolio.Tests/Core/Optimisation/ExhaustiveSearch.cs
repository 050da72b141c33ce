using Portfolio.Core.Optimisation;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Tries every way of holding the assets: each out, under or over its benchmark weight. It uses only the QP solver of the product.</summary>
internal sealed class ExhaustiveSearch
{
    private const int Beta = 7;
    private const int Overlap = 8;
    private const int Turnover = 9;

    private readonly RebalanceProblem _problem;
    private readonly QpProblem _qp = new();
    private readonly ActiveSetSolver _solver = new();
    private double _leastUnsettled = double.PositiveInfinity;

    public ExhaustiveSearch(RebalanceProblem problem)
    {
        _problem = problem;
        var (count, ways) = (problem.Section.Count, problem.Settings.MinActiveShare is null ? 2 : 3);
        for (var code = 0; code < Math.Pow(ways, count); code++)
        {
            int[] stances = [.. Enumerable.Range(0, count).Select(asset => code / (int)Math.Pow(ways, asset) % ways)];
            if (TryBuild(stances))
            {
                Solve();
            }
        }
    }

    /// <summary>The objective of the best portfolio seen that meets every limit; infinite when there is none.</summary>
    public double Best { get; private set; } = double.PositiveInfinity;

    /// <summary>False when a set that could only reach the tracking-error floor by buying risk might be better still.</summary>
    public bool IsExact => _leastUnsettled >= Best;

    private bool TryBuild(int[] stances)
    {
        var (settings, section, names) = (_problem.Settings, _problem.Section, stances.Count(stance => stance > 0));
        var band = settings.MaxActiveWeight ?? 1;
        if (names == 0 || names < settings.MinNames || names > settings.MaxNames)
        {
            return false;
        }

        _qp.Reset(Turnover + 1, stances.Length, settings.MaxTurnover is null ? -1 : Turnover);
        _solver.Attach(_qp);
        for (var i = 0; i < stances.Length; i++)
        {
            var b = section.Benchmark[i];
            var (lower, upper) = stances[i] == 0 ? (0, 0) : (Math.Max(settings.MinWeight ?? 1e-11, b - band), Math.Min(1, b + band));
            if (lower > upper || (stances[i] == 0 ? b > band : _problem.Excluded?[i] == true && b <= band))
            {
                return false;
            }

            var towardsBenchmark = Enumerable.Range(0, stances.Length).Sum(j => (_qp.Quadratic[i, j] = Definitions.Covariance(section, i, j)) * section.Benchmark[j]);
            _qp.Occupy(i, new QpVariable(lower, upper, _problem.Previous[i], -settings.Lambda * section.Alpha[i], -2 * towardsBenchmark, settings.Lambda * settings.TurnoverPenalty));
            _qp.Rows[0, i] = _qp.Rows[1 + section.Sectors.GroupOf[i], i] = _qp.Rows[4 + section.Sizes.GroupOf[i], i] = 1;
            (_qp.Rows[Beta, i], _qp.Rows[Overlap, i]) = (section.Beta[i], stances[i] == 2 ? 1 : 0);
            _solver.Admit(i, 0);
        }

        _qp.RowLower[0] = _qp.RowUpper[0] = 1;
        for (var row = 1; row <= Beta; row++)
        {
            var centre = Enumerable.Range(0, stances.Length).Sum(i => _qp.Rows[row, i] * section.Benchmark[i]);
            var halfWidth = (row < 4 ? settings.MaxSectorActive : row < Beta ? settings.MaxSizeActive : settings.MaxBetaActive) ?? double.PositiveInfinity;
            (_qp.RowLower[row], _qp.RowUpper[row]) = (centre - halfWidth, centre + halfWidth);
        }

        _qp.RowUpper[Overlap] = (1 - settings.MinActiveShare - section.Benchmark.Where((_, i) => i < stances.Length && stances[i] == 1).Sum()) ?? double.PositiveInfinity;
        _qp.RowUpper[Turnover] = (settings.MaxTurnover - (_problem.Holdings.Weights.Sum() - _problem.Previous.Sum())) ?? double.PositiveInfinity;
        return true;
    }

    // Risk falls as θ rises, so plain bisection finds the θ that puts it on the limit.
    private void Solve()
    {
        if (At(1) is not { } weights || Definitions.Objective(_problem, weights) >= Best)
        {
            return;
        }

        var (floor, cap) = (Math.Pow(_problem.Settings.MinTrackingError ?? 0, 2), Math.Pow(_problem.Settings.MaxTrackingError ?? 9, 2));
        var risk = Definitions.Variance(_problem, weights);
        if (risk < floor || risk > cap)
        {
            var (inside, outside) = (risk < floor ? 1e-9 : 1e8, 1.0);
            weights = At(inside)!;
            if (risk < floor && Definitions.Variance(_problem, weights) < floor)
            {
                _leastUnsettled = Math.Min(_leastUnsettled, Definitions.Objective(_problem, weights) - Definitions.Variance(_problem, weights) + floor);
                return;
            }

            for (var step = 0; step < 45; step++)
            {
                var middle = Math.Sqrt(inside * outside);
                var trial = At(middle)!;
                var isInside = risk < floor ? Definitions.Variance(_problem, trial) >= floor : Definitions.Variance(_problem, trial) <= cap;
                (inside, outside, weights) = isInside ? (middle, outside, trial) : (inside, middle, weights);
            }
        }

        Best = Definitions.Broken(_problem, weights, tolerance: 1e-9).Count == 0 ? Math.Min(Best, Definitions.Objective(_problem, weights)) : Best;
    }

    private double[]? At(double theta)
    {
        _qp.RiskWeight = theta;
        return _solver.Solve() == QpStatus.Optimal ? _solver.Values[.._problem.Section.Count].ToArray() : null;
    }
}
