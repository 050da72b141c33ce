using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>Solves a master that has k·|x|^1.5 in its cost, as a sequence of QPs.</summary>
/// <remarks>
/// Each variable's term is replaced by t·|x| + h·x², with its slope at one size of trade. That size then moves to the variable's
/// best reply to the solution's prices. A new h costs a factorisation, so it is kept while it is near the true curvature.
/// </remarks>
internal sealed class ImpactModel(ActiveSetSolver solver, QpProblem qp)
{
    /// <summary>It ends when no weight would move by more.</summary>
    public const double Precision = 1e-6;

    private const int MostRounds = 30;
    private const double UsualSize = 1e-3;
    private const double LeastSize = 1e-12;
    private const double StiffnessSlack = 1.3;

    private double[] _impacts = [];
    private double[] _sizes = [];

    /// <summary>After the solver has admitted the slot.</summary>
    public void Admit(int slot, double impact)
    {
        if (_impacts.Length < qp.Capacity)
        {
            (_impacts, _sizes) = (new double[qp.Capacity], new double[qp.Capacity]);
        }

        var size = Math.Abs(solver.Values[slot] - qp[slot].Kink);
        (_impacts[slot], _sizes[slot]) = (impact, size > LeastSize ? size : UsualSize);
    }

    /// <summary>The true terms at the solution, less their values at 0.</summary>
    public double Cost()
    {
        var cost = Vector256<double>.Zero;
        for (var slot = 0; slot < qp.Width; slot += Kernels.Lanes)
        {
            cost += Kernels.Load(_impacts, slot) * KinkedCost.Impacted(Values(slot), Of(slot, static variable => variable.Kink));
        }

        return Kernels.Sum(cost);
    }

    public QpStatus Solve()
    {
        for (var round = 1; ; round++)
        {
            Fit();
            var status = solver.Solve();
            if (status != QpStatus.Optimal || Resize() <= Precision || round == MostRounds)
            {
                return status;
            }
        }
    }

    private void Fit()
    {
        var isStale = false;
        for (var slot = 0; slot < qp.Width && !isStale; slot++)
        {
            var (ideal, present) = (IdealStiffness(slot), qp.Stiffnesses[slot]);
            isStale = !solver.IsFixed(slot) && (present > StiffnessSlack * ideal || ideal > StiffnessSlack * present);
        }

        for (var slot = 0; slot < qp.Width; slot++)
        {
            if (qp.IsOccupied(slot))
            {
                qp.Stiffnesses[slot] = isStale || solver.IsFixed(slot) ? IdealStiffness(slot) : qp.Stiffnesses[slot];
                var slope = 1.5 * _impacts[slot] * Math.Sqrt(_sizes[slot]);
                qp.Tolls[slot] = qp[slot].Toll + slope - (2 * qp.RiskWeight * qp.Stiffnesses[slot] * _sizes[slot]);
            }
        }

        if (isStale)
        {
            solver.RowsChanged();
        }
    }

    private double IdealStiffness(int slot) => qp.IsOccupied(slot) ? 0.375 * _impacts[slot] / (Math.Sqrt(_sizes[slot]) * qp.RiskWeight) : 0;

    // Returns the furthest that a weight is from its reply.
    private double Resize()
    {
        var furthest = 0.0;
        for (var first = 0; first < qp.Width; first += Kernels.Lanes)
        {
            // The others move too, so less than a variable's own variance holds it back.
            var variances = Vector256.Create(Variance(first), Variance(first + 1), Variance(first + 2), Variance(first + 3));
            Vector256<double> values = Values(first), curvature = variances * (qp.RiskWeight / 2), kinks = Of(first, static variable => variable.Kink);
            var tolls = Of(first, static variable => variable.Toll) + Vector256.Create(solver.KinkRowPrice);
            var slopes = solver.SmoothSlopes(first) - (curvature * values * 2);
            var replies = KinkedCost.Minimiser(curvature, slopes, tolls, Kernels.Load(_impacts, first), kinks);
            for (int lane = 0, slot = first; lane < Kernels.Lanes; lane++, slot++)
            {
                if (qp.IsOccupied(slot) && _impacts[slot] > 0)
                {
                    var reply = Math.Clamp(replies[lane], qp[slot].Lower, qp[slot].Upper);
                    var size = Math.Abs(reply - kinks[lane]);
                    _sizes[slot] = size > LeastSize ? size : _sizes[slot];
                    furthest = Math.Max(furthest, Math.Abs(reply - values[lane]));
                }
            }
        }

        return furthest;
    }

    private double Variance(int slot) => qp.Quadratic[slot, slot];

    private Vector256<double> Values(int slot) => Vector256.Create(solver.Values.Slice(slot, Kernels.Lanes));

    private Vector256<double> Of(int slot, Func<QpVariable, double> part) =>
        Vector256.Create(part(qp[slot]), part(qp[slot + 1]), part(qp[slot + 2]), part(qp[slot + 3]));
}
