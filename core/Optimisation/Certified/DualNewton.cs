using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Ascent;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Maximises the <see cref="SmoothedDual"/> by damped Newton steps.</summary>
internal sealed class DualNewton(SmoothedDual dual)
{
    private const int MostSteps = 40;

    private readonly DualCurvature _curvature = new();
    private readonly PriceLine _line = new(dual);
    private readonly PriceStep _step = new();
    private readonly List<PriceRule> _rules = [];
    private AssetTable _table = new();
    private double _damping;

    /// <summary>The value at the prices that <see cref="Maximise"/> left.</summary>
    public double Value => _line.Value;

    public void Start(AssetTable table)
    {
        (_table, _damping) = (table, 0.01);
        _curvature.Start(table);
        _rules.Clear();
        foreach (var price in _curvature.Moving)
        {
            _rules.Add(PriceRule.Of(price, table.Rows, theta: 1, table.Problem.LeastRiskWeight));
        }
    }

    /// <summary>Improves the prices until a step would gain less than the tolerance, or the value passes <paramref name="enough"/>.</summary>
    public void Maximise(Span<double> prices, double tolerance, double enough)
    {
        _line.Start(prices);
        for (var step = 0; step < MostSteps && Value < enough; step++)
        {
            var rules = ListRules(prices[_table.Rows.Risk]);
            if (!_step.TryFind(rules, Damped(rules, prices), prices, _line.Activities))
            {
                return;
            }

            var slope = _line.SlopeTowards(rules, prices, _step.Prices);
            if (!(slope > 2 * tolerance))
            {
                return;
            }

            var length = _line.Search(rules, prices, _step.Prices, slope);
            _damping = Math.Clamp(_damping * DampingChange(length), 1e-9, 10);
        }
    }

    private double DampingChange(double length)
    {
        if (length < 1)
        {
            return length < 0.2 ? 5 : 1;
        }

        return _line.SlopeLeft > 0.5 ? 0.1 : 0.3;
    }

    // Only θ's rule changes from step to step.
    private ReadOnlySpan<PriceRule> ListRules(double theta)
    {
        if (_curvature.Moving.IndexOf(_table.Rows.Risk) is >= 0 and var place)
        {
            _rules[place] = PriceRule.Of(_table.Rows.Risk, _table.Rows, theta, _table.Problem.LeastRiskWeight);
        }

        return CollectionsMarshal.AsSpan(_rules);
    }

    // Each row gets a part of the curvature that one asset of typical weight gives it.
    private Matrix Damped(ReadOnlySpan<PriceRule> rules, ReadOnlySpan<double> prices)
    {
        var (problem, rows, hessian) = (_table.Problem, _table.Rows, _curvature.Compute(dual, prices));
        var (weight, variance) = (problem.TypicalWeight, problem.Section.Profile.LargestAssetVariance / 10);
        var ease = 1 / (2 * ((prices[rows.Risk] * variance) + dual.WeightCurvature));
        for (var i = 0; i < rules.Length; i++)
        {
            var row = rules[i].Index;
            var sensitivity = row < rows.FirstCount ? 1 : row <= rows.Names ? 1 / weight : (2 * variance * weight) + 1e-9;
            hessian[i, i] += (1e-12 * hessian[i, i]) + (row < rows.Count ? _damping * sensitivity * sensitivity * ease : 0);
        }

        return hessian;
    }
}
