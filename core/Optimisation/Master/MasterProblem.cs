using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>The certified method's master: the whole model, with turnover and the tracking-error band, over one set of candidates.</summary>
internal sealed class MasterProblem(IQpSolver solver)
{
    private const int MostSideCorrections = 4;

    private Problem _problem = null!;

    public RestrictedQp Qp { get; } = new(solver);

    public FloorTangents Tangents { get; } = new();

    public double Objective => Qp.LinearCost() + Qp.Risk;

    public void Start(Problem problem)
    {
        _problem = problem;
        Qp.Start(problem, chargesTrading: true);
    }

    /// <summary>Solves the convex part. Gives up as soon as the candidates cannot beat the cutoff.</summary>
    public BandOutcome Solve(Candidates candidates, double cutoff)
    {
        Qp.MoveTo(candidates);
        if (!candidates.MeetCountsOf(_problem))
        {
            return BandOutcome.Infeasible;
        }

        for (var correction = 0; ; correction++)
        {
            var outcome = RiskWeightSearch.Run(Qp, _problem, cutoff);
            var sidesMatter = outcome != BandOutcome.CutOff && solver.Multipliers[_problem.Rows.Overlap] > 0;
            if (!sidesMatter || correction == MostSideCorrections || !Qp.CorrectSides())
            {
                return outcome;
            }
        }
    }

    /// <param name="start">The active weights at which to take the first tangent; empty for the master's own.</param>
    public bool ClimbToFloor(ReadOnlySpan<double> start)
    {
        // The convex solution may have left sides that shut out the start.
        if (!start.IsEmpty && _problem.Rows.IsOn(_problem.Rows.Overlap))
        {
            Qp.CorrectSides(start);
        }

        for (var correction = 0; ; correction++)
        {
            var isOnFloor = Tangents.Climb(Qp, _problem, start);
            if (!(solver.Multipliers[_problem.Rows.Overlap] > 0) || correction == MostSideCorrections || !Qp.CorrectSides())
            {
                return isOnFloor;
            }
        }
    }

    public Allocation ToAllocation() => Allocation.Of(_problem, Qp.Assets, Qp.Weights);
}
