using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Master;

internal enum BandOutcome
{
    /// <summary>The solution is the best over these candidates, with its tracking error in the band.</summary>
    InBand,

    /// <summary>Even with no weight on risk the tracking error is under the floor, so the problem is not convex here.</summary>
    UnderFloor,

    /// <summary>These candidates cannot beat the cutoff.</summary>
    CutOff,

    /// <summary>They cannot meet the rows or the cap, or the solver gave up.</summary>
    Infeasible,

    /// <summary>The dual master gave up, and the dense one must take over.</summary>
    Stalled,
}

/// <summary>Finds θ: 1 inside the tracking-error band, above 1 at the cap, below 1 at the floor.</summary>
/// <remarks>
/// While the active set stays the same, risk is r₀ + r₁/θ², so one step lands on the limit exactly. A bracket keeps the
/// steps honest when the active set changes.
/// </remarks>
internal static class RiskWeightSearch
{
    private const double GreatestRiskWeight = 1e9;
    private const double TrackingErrorTolerance = 1e-9;
    private const double ObjectiveTolerance = 1e-9;
    private const int MostSteps = 100;
    private const int MostRefinements = 4;

    public static BandOutcome Run(RestrictedQp qp, Problem problem, double cutoff)
    {
        var rows = problem.Rows;
        double tooLow = 0, tooHigh = double.PositiveInfinity, stride = 3;
        var refinements = 0;
        for (var step = 0; step < MostSteps && qp.Solve() == QpStatus.Optimal; step++)
        {
            double theta = qp.RiskWeight, risk = qp.Risk;
            var target = theta > 1 ? rows.RiskCap : theta < 1 ? rows.RiskFloor : Math.Clamp(risk, rows.RiskFloor, Math.Max(rows.RiskFloor, rows.RiskCap));
            var miss = Math.Abs(Math.Sqrt(Math.Max(risk, 0)) - Math.Sqrt(Math.Max(target, 0)));
            // A miss is worth θ − 1 times its risk, so at a high θ a small one can take the objective under a true bound.
            var isNegligible = (theta - 1) * (risk - target) <= ObjectiveTolerance || theta >= GreatestRiskWeight;
            if (miss <= TrackingErrorTolerance && (isNegligible || ++refinements > MostRefinements))
            {
                return BandOutcome.InBand;
            }

            if (qp.LinearCost() + (theta * risk) - rows.Rebate(rows.Risk, theta) >= cutoff)
            {
                return BandOutcome.CutOff;
            }

            var rises = risk > target;
            if (rises ? theta >= GreatestRiskWeight : theta <= problem.LeastRiskWeight)
            {
                return rises ? BandOutcome.Infeasible : BandOutcome.UnderFloor;
            }

            (tooLow, tooHigh) = miss <= qp.Noise ? (tooLow, tooHigh) : rises ? (theta, tooHigh) : (tooLow, theta);
            var reducible = qp.Solver.ReducibleRisk();
            var room = target - (risk - reducible);
            var isExact = reducible > 1e-9 * risk && room > 0;
            var next = isExact ? theta * Math.Sqrt(reducible / room) : rises ? theta * stride : theta / stride;
            stride *= isExact ? 1 : 2;

            var isBracketed = tooLow > 0 && double.IsFinite(tooHigh);
            if (isBracketed && (next <= tooLow || next >= tooHigh || (step > 8 && step % 2 == 1 && miss > qp.Noise)))
            {
                next = Math.Sqrt(tooLow * tooHigh);
            }

            // The target changes at 1, so no step passes it.
            next = (theta - 1) * (next - 1) < 0 ? 1 : next;
            qp.RiskWeight = Math.Clamp(next, problem.LeastRiskWeight, GreatestRiskWeight);
        }

        return BandOutcome.Infeasible;
    }
}
