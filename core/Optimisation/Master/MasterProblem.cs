using Portfolio.Core.Optimisation.Master.Dual;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Optimisation.Qp;

namespace Portfolio.Core.Optimisation.Master;

/// <summary>The certified method's master: the whole model, with turnover and the tracking-error band, over one set of candidates.</summary>
/// <remarks>The dual master solves it where that is the faster. The dense one does elsewhere, and wherever the dual gives up.</remarks>
internal sealed class MasterProblem
{
    private const int MostSideCorrections = 4;

    /// <summary>With no impact, the dense master is the faster up to so many names.</summary>
    private const int FewNames = 90;

    private readonly RestrictedQp _dense;
    private readonly DualMaster _dual = new();
    private Problem _problem = null!;
    private Candidates _candidates = new();

    public MasterProblem(IQpSolver solver) => Qp = _dense = new RestrictedQp(solver);

    /// <summary>The one that has the last solution.</summary>
    public IRestrictedProblem Qp { get; private set; }

    /// <summary>Whether the dual master is tried first.</summary>
    public bool IsDual { get; private set; }

    public FloorTangents Tangents { get; } = new();

    public double Objective => Qp.LinearCost() + Qp.Risk;

    public void Start(Problem problem)
    {
        var isLarge = problem.PricedCosts.Impact is not null || problem.MaxNames > FewNames;
        _problem = problem;
        IsDual = isLarge && _dense.Solver is ActiveSetSolver && DualMaster.CanTake(problem) && HasFewFactors(problem);
        _dense.Start(problem, chargesTrading: true);
        if (IsDual)
        {
            _dual.Start(problem);
        }
    }

    /// <summary>Starts the next solve from a relaxation's prices.</summary>
    public void Guide(double[] prices)
    {
        _dense.RiskWeight = prices[_problem.Rows.Risk];
        if (IsDual)
        {
            _dual.StartFrom(prices);
        }
    }

    /// <summary>Starts the next solve at the least θ.</summary>
    public void ExpectFloor() => _dense.RiskWeight = _problem.LeastRiskWeight;

    /// <summary>How many of them the dense master would have to take in.</summary>
    public int CountNew(Candidates candidates) => IsDual ? 0 : _dense.CountNew(candidates);

    /// <summary>Solves the convex part. Gives up as soon as the candidates cannot beat the cutoff.</summary>
    public BandOutcome Solve(Candidates candidates, double cutoff)
    {
        _candidates = candidates;
        var outcome = IsDual && _dual.Suits(_dense.RiskWeight) ? Solve(_dual, cutoff) : BandOutcome.Stalled;
        return outcome == BandOutcome.Stalled ? Solve(_dense, cutoff) : outcome;
    }

    /// <param name="start">The active weights at which to take the first tangent; empty for the master's own.</param>
    public bool ClimbToFloor(ReadOnlySpan<double> start)
    {
        var isOnFloor = Climb(start);
        if (isOnFloor || Qp.ComesNearestWhenInfeasible)
        {
            return isOnFloor;
        }

        return Solve(_dense, double.PositiveInfinity) == BandOutcome.UnderFloor && Climb(start);
    }

    public Allocation ToAllocation() => Allocation.Of(_problem, Qp.Assets, Qp.Weights);

    // The dual master's steps are cubic in the factors, as the dense one's are in the names.
    private static bool HasFewFactors(Problem problem) => problem.Section.Risk.Split.Factors.Rows < problem.MaxNames;

    private BandOutcome Solve(IRestrictedProblem qp, double cutoff)
    {
        Qp = qp;
        qp.MoveTo(_candidates);
        if (!_candidates.MeetCountsOf(_problem))
        {
            return BandOutcome.Infeasible;
        }

        for (var correction = 0; ; correction++)
        {
            var outcome = qp.SolveInBand(cutoff);
            var sidesMatter = outcome is not (BandOutcome.CutOff or BandOutcome.Stalled) && qp.Multipliers[_problem.Rows.Overlap] > 0;
            if (!sidesMatter || correction == MostSideCorrections || !qp.CorrectSides())
            {
                return outcome;
            }
        }
    }

    private bool Climb(ReadOnlySpan<double> start)
    {
        // The convex solution may have left sides that shut out the start.
        if (!start.IsEmpty && _problem.Rows.IsOn(_problem.Rows.Overlap))
        {
            Qp.CorrectSides(start);
        }

        for (var correction = 0; ; correction++)
        {
            var isOnFloor = Tangents.Climb(Qp, _problem, start);
            if (!(Qp.Multipliers[_problem.Rows.Overlap] > 0) || correction == MostSideCorrections || !Qp.CorrectSides())
            {
                return isOnFloor;
            }
        }
    }
}
