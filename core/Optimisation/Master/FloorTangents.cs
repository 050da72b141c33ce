using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>Reaches a tracking-error floor that no θ reaches, by requiring its tangent and moving the tangent to each solution.</summary>
/// <remarks>Every solution meets the floor and improves on the last. The end is a local optimum only.</remarks>
internal sealed class FloorTangents
{
    private const int MostSteps = 30;

    private readonly ActiveRisk _risk = new();
    private double[] _direction = [];
    private double[] _gradient = [];
    private int _width;

    /// <summary>g of the last tangent, g'd ≥ floor.</summary>
    public ReadOnlySpan<double> Gradient => _gradient.AsSpan(0, _width);

    /// <summary>The multiplier of the last tangent, at most 0.</summary>
    public double Multiplier { get; private set; }

    /// <summary>Leaves the solution on the floor. False when it cannot get there.</summary>
    /// <param name="qp">The master, solved at the least θ.</param>
    /// <param name="problem">The rebalance.</param>
    /// <param name="start">The active weights at which to take the first tangent; empty for the master's own.</param>
    public bool Climb(IRestrictedProblem qp, Problem problem, ReadOnlySpan<double> start)
    {
        _width = problem.Section.Width;
        Buffers.Reset(ref _direction, _width);
        Buffers.Reset(ref _gradient, _width);
        var (floor, isOnFloor, lastRisk, lastCost) = (problem.Rows.RiskFloor, false, 0.0, double.PositiveInfinity);
        for (var step = 0; step < MostSteps; step++)
        {
            var scale = TakeTangent(qp, problem, step == 0 ? start : []);
            var status = qp.Solve();
            Multiplier = scale * qp.Multipliers[problem.Rows.FirstCount];
            double risk = qp.Risk, cost = qp.LinearCost();
            isOnFloor = status == QpStatus.Optimal;
            if (!isOnFloor && !qp.ComesNearestWhenInfeasible)
            {
                break;
            }

            var hasSettled = isOnFloor
                ? risk <= floor * (1 + 1e-9) || (cost >= lastCost && risk >= lastRisk)
                : status == QpStatus.Stalled || risk <= lastRisk * (1 + 1e-6);
            if (hasSettled)
            {
                break;
            }

            (lastRisk, lastCost) = (risk, isOnFloor ? cost : lastCost);
        }

        qp.DropTangent();
        return isOnFloor;
    }

    private double TakeTangent(IRestrictedProblem qp, Problem problem, ReadOnlySpan<double> start)
    {
        Span<double> direction = _direction.AsSpan(0, _width), gradient = _gradient.AsSpan(0, _width);
        if (start.IsEmpty)
        {
            qp.ActiveWeights(direction);
        }
        else
        {
            start.CopyTo(direction);
        }

        _risk.Multiply(problem.Section, direction, gradient);
        if (!(Kernels.Dot(direction, gradient) > 1e-14))
        {
            // The benchmark itself has no tangent, so lean towards one candidate.
            direction[qp.Assets.IndexOfAnyExcept(-1) is >= 0 and var slot ? qp.Assets[slot] : 0] += 1;
            _risk.Multiply(problem.Section, direction, gradient);
        }

        Kernels.Scale(gradient, 1 / Math.Sqrt(Math.Max(Kernels.Dot(direction, gradient), 1e-14)));
        return qp.SetTangent(gradient);
    }
}
