using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Terms;

namespace Portfolio.Tests.Core.Optimisation;

/// <summary>Tries every way of holding the assets: each on every stretch of its allowed weights. It uses only the QP solver of the product.</summary>
internal sealed class ExhaustiveSearch
{
    private const double Unbounded = 100;
    private const int Reweightings = 24;

    private readonly Definitions _model;
    private readonly double _lambda;
    private readonly double _toll;
    private readonly double _costPrice;
    private readonly double _borrowPrice;
    private readonly (double Lower, double Upper)[] _chosen;
    private readonly List<(double Lower, double Upper)>[] _stretches;
    private readonly QpProblem _qp = new();
    private readonly ActiveSetSolver _solver = new();
    private double _leastUnsettled = double.PositiveInfinity;

    public ExhaustiveSearch(RebalanceProblem problem)
    {
        (_model, _lambda) = (new Definitions(problem), problem.Settings.Lambda);
        (_toll, _borrowPrice) = (_lambda * problem.Settings.TurnoverPenalty / _model.Horizon, _lambda * _model.Value("cost_aversion", 0));
        _costPrice = _borrowPrice / _model.Horizon;
        _chosen = new (double, double)[_model.Count];
        _stretches = [.. Enumerable.Range(0, _model.Count).Select(StretchesOf)];
        Choose(0, names: 0, trades: 0);
    }

    /// <summary>The objective of the best portfolio seen that meets every limit; infinite when there is none.</summary>
    public double Best { get; private set; } = double.PositiveInfinity;

    /// <summary>False when a set that could only reach the tracking-error floor by buying risk might be better still.</summary>
    public bool IsExact => _leastUnsettled >= Best;

    private List<(double, double)> StretchesOf(int asset)
    {
        var cut = _model.Value("min_active_share", 0) > 0 ? _model.Benchmark[asset] : double.NaN;
        // Where trades are counted or charged, a name is large enough to be one.
        var tellsTrades = double.IsFinite(_model.TradingValue("max_trades", double.PositiveInfinity)) || _model.Fee.Max() > 0;
        var token = tellsTrades && _model.AsksForNames() ? 1e-8 : 1e-11;
        var stretches = new List<(double, double)>();
        foreach (var allowed in _model.Allowed[asset])
        {
            // Only the point 0 is out, so that the rest count as names.
            var lower = allowed.Lower == 0 && allowed.Upper > 0 ? token : Math.Max(allowed.Lower, -Unbounded);
            var upper = allowed.Upper == 0 && allowed.Lower < 0 ? -token : Math.Min(allowed.Upper, Unbounded);
            stretches.AddRange(lower < cut && cut < upper ? [(lower, cut), (cut, upper)] : [(lower, upper)]);
        }

        var cutLongs = stretches.SelectMany(stretch => CutAt(stretch, _model.LargeWeight));
        return [.. cutLongs.SelectMany(each => CutAt(each, -_model.LargeWeight))];
    }

    // An end that is on the cut becomes a stretch of its own, since it is not large.
    private static IEnumerable<(double, double)> CutAt((double Lower, double Upper) stretch, double cut) =>
        stretch.Lower <= cut && cut <= stretch.Upper ? new[] { (stretch.Lower, cut), (cut, stretch.Upper) }.Distinct() : [stretch];

    private void Choose(int asset, int names, int trades)
    {
        if (names > _model.Value("max_names", 99) || trades > _model.TradingValue("max_trades", 99))
        {
            return;
        }

        if (asset < _chosen.Length)
        {
            foreach (var stretch in _stretches[asset])
            {
                var previous = _model.Previous[asset];
                _chosen[asset] = stretch;
                Choose(asset + 1, names + (stretch == (0, 0) ? 0 : 1), trades + (stretch == (previous, previous) ? 0 : 1));
            }
        }
        else if (names >= _model.Value("min_names", 0)
            && _chosen.Sum(stretch => stretch.Lower) <= _model.Sums[0].Upper + 1e-9 && _chosen.Sum(stretch => stretch.Upper) >= _model.Sums[0].Lower - 1e-9)
        {
            Build();
            Solve();
        }
    }

    private void Build()
    {
        var overlap = _model.Sums.Length;
        var (shorts, large, turnover) = (overlap + 1, overlap + 2, overlap + 3);
        var mostTurnover = _model.TradingValue("max_turnover", double.PositiveInfinity);
        _qp.Reset(turnover + 1, _chosen.Length, double.IsFinite(mostTurnover) ? turnover : -1, isStiff: true);
        _solver.Attach(_qp);
        _qp.RowUpper[overlap] = _model.Value("min_active_share", 0) is > 0 and var share ? 1 - share : double.PositiveInfinity;
        (_qp.RowUpper[shorts], _qp.RowUpper[turnover]) = (_model.Value("max_short", double.PositiveInfinity), mostTurnover - _model.Departed);
        _qp.RowUpper[large] = _model.Value("max_large_total", double.PositiveInfinity);
        foreach (var (i, (lower, upper)) in _chosen.Index())
        {
            _model.Covariance[i].CopyTo(_qp.Quadratic[i]);
            var slope = (-_lambda * _model.Alpha[i]) - (lower < 0 ? _borrowPrice * _model.Borrow[i] : 0);
            var towardsBenchmark = _model.Covariance[i].Zip(_model.Benchmark, (covariance, weight) => covariance * weight).Sum();
            _qp.Occupy(i, new QpVariable(lower, upper, _model.Previous[i], slope, -2 * towardsBenchmark, _toll + (_costPrice * _model.Spread[i])));
            foreach (var (row, sum) in _model.Sums.Index())
            {
                var size = Math.Max(sum.Coefficients.Max(Math.Abs), 1e-9);
                (_qp.Rows[row, i], _qp.RowLower[row], _qp.RowUpper[row]) = (sum.Coefficients[i] / size, sum.Lower / size, sum.Upper / size);
            }

            var isUnder = upper <= _model.Benchmark[i];
            (_qp.Rows[overlap, i], _qp.Rows[shorts, i]) = (isUnder ? 1 : 0, lower < 0 ? -1 : 0);
            _qp.Rows[large, i] = Math.Max(-lower, upper) > _model.LargeWeight ? Math.Sign(lower + upper) : 0;
            _qp.RowUpper[overlap] -= isUnder ? 0 : _model.Benchmark[i];
            _solver.Admit(i, 0);
        }
    }

    // Risk falls as θ rises, so plain bisection finds the θ that puts it on the limit.
    private void Solve()
    {
        if (At(1) is not { } weights || _model.Objective(weights) >= Best)
        {
            return;
        }

        var (floor, cap) = (Math.Pow(_model.Value("min_tracking_error", 0), 2), Math.Pow(_model.Value("max_tracking_error", 1e9), 2));
        var risk = _model.Variance(weights);
        if (risk < floor || risk > cap)
        {
            var (inside, outside) = (risk < floor ? 1e-9 : 1e8, 1.0);
            weights = At(inside)!;
            if (risk < floor ? _model.Variance(weights) < floor : _model.Variance(weights) > cap)
            {
                _leastUnsettled = risk < floor ? Math.Min(_leastUnsettled, _model.Objective(weights) - _model.Variance(weights) + floor) : _leastUnsettled;
                return;
            }

            for (var step = 0; step < 40; step++)
            {
                var middle = Math.Sqrt(inside * outside);
                var trial = At(middle)!;
                var isInside = risk < floor ? _model.Variance(trial) >= floor : _model.Variance(trial) <= cap;
                (inside, outside, weights) = isInside ? (middle, outside, trial) : (inside, middle, weights);
            }
        }

        Best = _model.Broken(weights, tolerance: 1e-9, scalesSums: true).Count == 0 ? Math.Min(Best, _model.Objective(weights)) : Best;
    }

    // Impact is met by reweighting: 0.75·k·x²/√s lies above k·|x|^1.5, less a constant, and touches it where |x| is s.
    private double[]? At(double theta)
    {
        _qp.RiskWeight = theta;
        var hasImpact = _costPrice * _model.Impact.Max() > 0;
        for (var round = 0; round < (hasImpact ? Reweightings : 1); round++)
        {
            for (var i = 0; hasImpact && i < _chosen.Length; i++)
            {
                var size = round == 0 ? 0.1 : Math.Max(Math.Abs(_solver.Values[i] - _model.Previous[i]), 1e-9);
                _qp.Stiffnesses[i] = 0.75 * _costPrice * _model.Impact[i] / Math.Sqrt(size) / theta;
                _solver.RowsChanged();
            }

            if (_solver.Solve() == QpStatus.Infeasible)
            {
                return null;
            }
        }

        return _solver.Values[.._chosen.Length].ToArray();
    }
}
