using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Walks from the best portfolio by random swaps, some for the worse. It helps where the bound is too weak to guide branching.</summary>
/// <remarks>While only the floor keeps it from any portfolio, it walks towards more risk. The draws are the same for every seed.</remarks>
internal sealed class Annealing(SearchState state)
{
    private const int None = -1;
    private const int Moves = 2000;

    /// <summary>As a share of each name's part of the gap.</summary>
    private const double FirstHeat = 0.45;

    /// <summary>A swap's master starts warm, and most end early.</summary>
    private const int MastersInAnIteration = 8;

    /// <summary>As a share of the tracking error reached so far.</summary>
    private const double FirstHeatUnderFloor = 0.15;

    /// <summary>The odds of being drawn, for an asset that the relaxation leaves out. Few assets share the odds of three names.</summary>
    private const double LeastOdds = 0.01;

    private double[] _direction = [];

    /// <param name="core">The assets that may enter.</param>
    /// <param name="dual">Its relaxation, whose shares say which are likely to.</param>
    /// <param name="heatScale">Under 1 for a walk that stays nearer its start.</param>
    public void Run(AssetTable core, SmoothedDual dual, double heatScale = 1)
    {
        var random = new SeededRandom(state.Iterations, RandomPurpose.Swaps);
        if ((state.Best ?? state.UnderFloor) is not { } current)
        {
            return;
        }

        _direction = state.Problem.Rows.RiskFloor > 0 ? new double[state.Universe.Width] : [];
        var seeksRisk = state.Best is null;
        var heat = seeksRisk
            ? FirstHeatUnderFloor * current.Measures.TrackingError
            : FirstHeat * (state.Cutoff - state.Bound) / Math.Max(current.Assets.Length, 1);
        var (odds, leastOdds) = (new double[core.Count], Math.Max(LeastOdds, 3.0 / core.Count));
        for (var entry = 0; entry < odds.Length; entry++)
        {
            odds[entry] = (entry > 0 ? odds[entry - 1] : 0) + (core.Allowed[entry].Has(Stances.Held) ? dual.Shares[entry] + leastOdds : 0);
        }

        for (var move = 0; move < Moves && !state.IsOver && seeksRisk == state.Best is null; move++)
        {
            var found = Array.BinarySearch(odds, random.NextUniform() * odds[^1]);
            var entry = Math.Min(found < 0 ? ~found : found, core.Count - 1);
            var weight = dual.Shares[entry] > 0 ? dual.Weights[entry] / dual.Shares[entry] : 0;
            if (move % MastersInAnIteration == 0)
            {
                state.CountIteration();
            }

            if (TryWriteMove(current, core.AssetAt(entry), weight, ref random))
            {
                AimAt(current, core.AssetAt(entry), ref random);
                var allowance = -heatScale * heat * (1 - ((double)move / Moves)) * PortableMath.Log(1 - random.NextUniform());
                current = (seeksRisk ? TryForRisk(current.Measures.TrackingError - allowance) : Try(current.Objective + allowance)) ?? current;
            }
        }
    }

    // An asset that is drawn leaves if it is held. Otherwise it enters, mostly in place of the smaller of two holdings.
    private bool TryWriteMove(Allocation from, int drawn, double weight, ref SeededRandom random)
    {
        var (problem, count) = (state.Problem, from.Assets.Length);
        var (leaving, entering) = from.Assets.Contains(drawn) ? (drawn, None) : (None, drawn);
        if (entering != None && count > 0 && (count >= problem.MaxNames || random.NextUniform() < 0.8))
        {
            var (one, other) = ((int)(random.NextUniform() * count), (int)(random.NextUniform() * count));
            leaving = from.Assets[Math.Abs(from.Weights[one]) < Math.Abs(from.Weights[other]) ? one : other];
        }

        // Where names are scarce, giving one up is no use.
        var isAllowed = entering == None ? count > Math.Max(problem.MinNames, 1) && count < problem.MaxNames : problem.Pieces.MayHold(entering);
        if (!isAllowed || (leaving != None && problem.Pieces.MustHold(leaving)))
        {
            return false;
        }

        state.Candidates.Clear();
        for (var i = 0; i < count; i++)
        {
            if (from.Assets[i] != leaving)
            {
                state.Candidates.Add(Candidate.Near(problem, from.Assets[i], from.Weights[i]));
            }
        }

        if (entering != None)
        {
            state.Candidates.Add(Candidate.Near(problem, entering, weight));
        }

        return true;
    }

    // A climb to the floor goes on from the present portfolio, half the time with a push towards the asset that was drawn.
    private void AimAt(Allocation from, int drawn, ref SeededRandom random)
    {
        if (_direction.Length == 0)
        {
            return;
        }

        from.WriteActiveWeights(state.Universe.Benchmark, _direction);
        _direction[drawn] += Math.Max(random.NextUniform() - 0.5, 0);
    }

    private Allocation? Try(double toBeat)
    {
        var outcome = state.Master.Solve(state.Candidates, toBeat);
        var isSolved = outcome == BandOutcome.InBand || (outcome == BandOutcome.UnderFloor && state.Master.ClimbToFloor(_direction));
        if (!isSolved || !(state.Master.Objective < toBeat))
        {
            return null;
        }

        var reached = state.Master.ToAllocation();
        if (reached.Objective < state.Best!.Objective - (1e-3 * state.Problem.Tolerance) && state.HasBudget)
        {
            state.TryCandidates(_direction);
        }

        return reached;
    }

    private Allocation? TryForRisk(double toBeat)
    {
        var outcome = state.Master.Solve(state.Candidates, double.PositiveInfinity);
        if (outcome == BandOutcome.Infeasible)
        {
            return null;
        }

        if ((outcome == BandOutcome.InBand || state.Master.ClimbToFloor(_direction)) && state.HasBudget)
        {
            state.TryCandidates(_direction);
        }

        return state.Master.ToAllocation() is var reached && reached.Measures.TrackingError > toBeat ? reached : null;
    }
}
