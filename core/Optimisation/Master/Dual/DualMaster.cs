using System.Runtime.InteropServices;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Ascent;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Optimisation.Master.Dual;

/// <summary>Solves a master by Newton's method on its prices, in time that is linear in the candidates.</summary>
internal sealed class DualMaster : IRestrictedProblem
{
    /// <summary>It ends when every row is met so nearly.</summary>
    private const double Precision = 1e-11;
    private const int MostSteps = 50;
    private const double LeastSmoothTheta = 0.01;

    private readonly CandidateTable _table = new();
    private readonly MasterDual _dual;
    private readonly PriceLine _line;
    private readonly PriceStep _step = new();
    private readonly List<PriceRule> _rules = [];
    private Problem _problem = null!;
    private Rows _rows = null!;
    private double[] _prices = [];
    private double[] _start = [];
    private double _ceiling;
    private double _firstReach;
    private double _riskPerWeight;

    public DualMaster()
    {
        _dual = new MasterDual(_table);
        _line = new PriceLine(_dual);
    }

    public ReadOnlySpan<int> Assets => _table.Assets;

    public ReadOnlySpan<double> Weights => _dual.Weights[.._table.Count];

    public ReadOnlySpan<double> Multipliers => _prices;

    public bool ComesNearestWhenInfeasible => false;

    public double RiskWeight => _prices[_rows.Risk];

    public double Risk => _dual.Risk;

    /// <summary>Whether its weights are a function of the prices.</summary>
    public static bool CanTake(Problem problem) =>
        problem.Section.Risk is FactorRisk risk && Kernels.Least(risk.Split.Diagonal.AsSpan(0, problem.Section.Count)) > 0;

    public void Start(Problem problem)
    {
        (_problem, _rows, _ceiling) = (problem, problem.Rows.Copy(), problem.ObjectiveCeiling);
        for (var row = 0; row < _rows.FirstCount; row++)
        {
            _rows[row] = problem.Rows.WithMargin(row, 2 * Precision);
        }

        DropTangent();
        _table.Start(problem);
        _dual.Start(_rows);
        (_prices, _start) = (new double[_rows.Count + _table.FactorCount], new double[_rows.Count + _table.FactorCount]);
        _start[_rows.Risk] = 1;
        _riskPerWeight = 0.2 * problem.Section.Profile.LargestAssetVariance * problem.TypicalWeight;
        _firstReach = Kernels.MaxMagnitude(problem.Slopes) + problem.TurnoverPrice + _riskPerWeight;
    }

    /// <summary>With no impact and little weight on risk, the master is nearly a linear programme, and Newton's method crawls.</summary>
    public bool Suits(double riskWeight) => _problem.PricedCosts.Impact is not null || riskWeight >= LeastSmoothTheta;

    /// <summary>The next solve starts from these.</summary>
    public void StartFrom(ReadOnlySpan<double> prices)
    {
        prices[.._start.Length].CopyTo(_start);
        _start.AsSpan(_rows.FirstCount.._rows.Risk).Clear();
    }

    public void MoveTo(Candidates candidates)
    {
        _table.Load(candidates.Members);
        _dual.Resize();
    }

    public BandOutcome SolveInBand(double cutoff)
    {
        _start.CopyTo(_prices, 0);
        var status = Maximise(Math.Min(cutoff, _ceiling), movesTheta: true);
        if (status == QpStatus.Stalled)
        {
            return BandOutcome.Stalled;
        }

        if (status == QpStatus.Infeasible)
        {
            return cutoff >= _ceiling ? BandOutcome.Infeasible : BandOutcome.CutOff;
        }

        _prices.CopyTo(_start, 0);
        var isShort = RiskWeight <= _problem.LeastRiskWeight && Math.Sqrt(Math.Max(Risk, 0)) < Math.Sqrt(_rows.RiskFloor) - 1e-9;
        return isShort ? BandOutcome.UnderFloor : BandOutcome.InBand;
    }

    public QpStatus Solve() => Maximise(_ceiling, movesTheta: false);

    public double LinearCost() => _dual.LinearCost;

    public double Exposure(Matrix factors, int factor) => Kernels.Dot(_dual.Weights, _table.Coefficients[factor]);

    public bool CorrectSides(ReadOnlySpan<double> activeWeights = default)
    {
        if (activeWeights.IsEmpty)
        {
            return _table.CorrectSides(Weights);
        }

        var weights = new double[Kernels.Pad(_table.Count)];
        Kernels.Gather(activeWeights, Assets, weights);
        Kernels.AddScaled(weights, 1, _table[CandidateTable.Column.Benchmark]);
        return _table.CorrectSides(weights);
    }

    public double SetTangent(ReadOnlySpan<double> gradient)
    {
        var row = _table.Row(_rows.FirstCount);
        Kernels.Gather(gradient, Assets, row);
        var scale = 1 / Math.Max(Kernels.MaxMagnitude(row), 1e-6);
        Kernels.Scale(row, scale);
        var least = Math.Sqrt(_rows.RiskFloor) + Kernels.Dot(gradient, _problem.Section.Benchmark);
        _rows[_rows.FirstCount] = Interval.AtLeast(scale * least);
        return scale;
    }

    public void DropTangent() => _rows[_rows.FirstCount] = Interval.All;

    public void ActiveWeights(Span<double> result)
    {
        result.Clear();
        Kernels.AddScaled(result, -1, _problem.Section.Benchmark);
        for (var slot = 0; slot < _table.Count; slot++)
        {
            result[Assets[slot]] += Weights[slot];
        }
    }

    // Infeasible stands for any dual that reaches the cutoff.
    private QpStatus Maximise(double cutoff, bool movesTheta)
    {
        _line.Start(_prices);
        var reach = _firstReach;
        for (var step = 0; step < MostSteps; step++)
        {
            if (_line.Value >= cutoff)
            {
                return QpStatus.Infeasible;
            }

            if (!Suits(RiskWeight))
            {
                break;
            }

            var rules = ListRules(movesTheta);
            var miss = LargestMiss(rules);
            if (miss <= Precision)
            {
                return QpStatus.Optimal;
            }

            if (!_step.TryFind(rules, Damped(rules, miss / reach), _prices, _line.Activities))
            {
                reach /= 100;
                continue;
            }

            var slope = _line.SlopeTowards(rules, _prices, _step.Prices);
            if (!(slope > 0))
            {
                break;
            }

            var length = _line.Search(rules, _prices, _step.Prices, slope);
            reach *= length < 1 ? Math.Max(length, 0.1) : _line.SlopeLeft > 0.3 ? 10 : 2;
        }

        return QpStatus.Stalled;
    }

    private ReadOnlySpan<PriceRule> ListRules(bool movesTheta)
    {
        _rules.Clear();
        foreach (var price in _dual.Moving)
        {
            var isHeld = price == _rows.Risk && !movesTheta;
            _rules.Add(isHeld ? PriceRule.Held(price, RiskWeight) : PriceRule.Of(price, _rows, RiskWeight, _problem.LeastRiskWeight));
        }

        return CollectionsMarshal.AsSpan(_rules);
    }

    private double LargestMiss(ReadOnlySpan<PriceRule> rules)
    {
        var miss = 0.0;
        foreach (var rule in rules)
        {
            var slope = Math.Abs(rule.Ascent(_prices[rule.Index], _line.Activities[rule.Index]));
            miss = Math.Max(miss, slope / PerWeight(rule.Index));
        }

        return miss;
    }

    // A row that no free weight is in has no curvature. Damping moves its price by the reach at most.
    private Matrix Damped(ReadOnlySpan<PriceRule> rules, double damping)
    {
        var hessian = _dual.Curvature(_prices);
        for (var i = _table.FactorCount; i < rules.Length; i++)
        {
            var unit = PerWeight(rules[i].Index);
            hessian[i, i] += (1e-12 * hessian[i, i]) + (damping * unit * unit);
        }

        return hessian;
    }

    // About what a unit of weight adds to an activity.
    private double PerWeight(int price) => price == _rows.Risk ? _riskPerWeight : 1;
}
