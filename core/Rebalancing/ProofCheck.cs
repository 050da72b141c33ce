using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>Holds a search's proofs against a portfolio that is measured from its weights alone, and drops one that is false.</summary>
/// <param name="throws">Whether a false proof is an error. The tests' runtime settings turn that on.</param>
internal sealed class ProofCheck(bool throws)
{
    public static readonly ProofCheck Usual = new(AppContext.TryGetSwitch("Portfolio.FalseProofsThrow", out var isOn) && isOn);

    /// <summary>Limits are met only to rounding, which can take an objective this far under a true bound.</summary>
    private const double Rounding = 1e-8;

    /// <summary>A portfolio that is past no limit by more than this does not owe its existence to a tolerance.</summary>
    private const double Exactly = 1e-12;

    /// <summary>The bound to report, if there is one, and a sentence for the note if it had to be dropped.</summary>
    public (double? Bound, string Note) OfBound(double bound, Allocation portfolio, StrategySettings settings)
    {
        if (bound - portfolio.Objective > Rounding + (0.1 * settings.OptimalityTolerance))
        {
            return (null, Drop($"The lower bound {bound:G10} is above this portfolio's objective {portfolio.Objective:G10}"));
        }

        return (bound > double.NegativeInfinity ? Math.Min(bound, portfolio.Objective) : null, "");
    }

    /// <summary>For a problem that was proven to have no portfolio: a sentence for the note if this is one, else empty.</summary>
    public string OfInfeasibility(Allocation portfolio, RebalanceProblem problem)
    {
        var isWithin = problem.Plain.Admits(portfolio)
            && problem.Plain.Rows[SumRows.Budget].DistanceTo(portfolio.Measures.Invested) <= Exactly
            && problem.LimitsOn.All(limit => limit.Excess(problem.Settings, portfolio) <= Exactly * limit.Unit);
        return isWithin ? Drop("The search proved that no portfolio meets the limits, and this one does") : "";
    }

    private string Drop(string fact)
    {
        var note = $"{fact}, so the proof is dropped. That is a fault in the optimiser.";
        return throws ? throw new InvalidOperationException(note) : note;
    }
}
