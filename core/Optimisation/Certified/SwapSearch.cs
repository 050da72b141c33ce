using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Improves the best portfolio by adding, dropping or swapping one name, trying the moves that gains favour most.</summary>
/// <remarks>A move's change in gains is a lower bound on its effect, so only those with a negative one are worth a master.
/// Where a full matrix leaves much specific risk out of the gains, an estimate of it is added, and none is ruled out.</remarks>
internal sealed class SwapSearch(SearchState state)
{
    public const int None = -1;

    private const int Shortlist = 8;

    private readonly List<(double Promise, int Leaving, int Entering)> _moves = [];

    /// <param name="patience">How many moves in a row may fail.</param>
    public void Run(int patience)
    {
        for (var improved = true; improved && state.Best is { } best && !state.IsOver;)
        {
            state.Pricing.ComputeGains(state.Universe, state.BestPrices, tiltScale: 0, tilt: []);
            improved = TryMoves(best, patience, tangentStart: []);
        }
    }

    /// <summary>Tries moves from a portfolio, ranked by the gains that pricing holds now, until one improves on the best.</summary>
    public bool TryMoves(Allocation from, int patience, ReadOnlySpan<double> tangentStart)
    {
        ListMoves(from);
        foreach (var (_, leaving, entering) in _moves)
        {
            if (patience == 0 || state.IsOver)
            {
                break;
            }

            WriteCandidates(from, leaving, entering);
            if (state.Candidates.MeetCountsOf(state.Problem) && state.AreCandidatesNew())
            {
                patience--;
                if (state.TryCandidates(tangentStart).Improved)
                {
                    return true;
                }
            }
        }

        return false;
    }

    public void WriteCandidates(Allocation from, int leaving = None, int entering = None)
    {
        state.Candidates.Clear();
        for (var i = 0; i < from.Assets.Length; i++)
        {
            var (asset, weight) = (from.Assets[i], from.Weights[i]);
            if (asset != leaving && asset != entering)
            {
                state.Candidates.Add(Candidate.Near(state.Problem, asset, weight));
            }
        }

        if (entering != None)
        {
            state.Candidates.Add(state.Pricing.CandidateAt(entering));
        }
    }

    private void ListMoves(Allocation from)
    {
        var (pricing, universe, problem) = (state.Pricing, state.Universe, state.Problem);
        var overlooked = problem.Section.Risk.Split.Overlooked;
        var leavers = new List<(double Gain, int Asset)>();
        var entrants = new List<(double Gain, int Asset)>();
        _moves.Clear();
        for (int asset = 0, held = 0; asset < universe.Count; asset++)
        {
            if (held < from.Assets.Length && from.Assets[held] == asset)
            {
                var weight = from.Weights[held++];
                var gain = pricing.PieceGains[problem.Pieces.Nearest(asset, weight), asset];
                // Leaving and entering again is a change of piece.
                _moves.Add((pricing.Gains[asset] - gain, asset, asset));
                Rank(leavers, problem.Pieces.MustHold(asset) ? AssetTable.Forbidden : OverlookedRisk(asset, weight) - gain, asset);
            }
            else
            {
                // A parabola with more curvature has a shallower dip.
                var gain = pricing.Gains[asset];
                Rank(entrants, gain < 0 ? gain * gain / (gain - OverlookedRisk(asset, pricing.BestWeight(asset))) : gain, asset);
            }
        }

        _moves.AddRange(leavers.SelectMany(leaver => entrants.Select(entrant => (leaver.Gain + entrant.Gain, leaver.Asset, entrant.Asset))));
        _moves.AddRange(leavers.Where(_ => from.Assets.Length > problem.MinNames).Select(leaver => (leaver.Gain, leaver.Asset, None)));
        _moves.AddRange(entrants.Where(_ => from.Assets.Length < problem.MaxNames).Select(entrant => (entrant.Gain, None, entrant.Asset)));
        _moves.RemoveAll(move => move.Promise > -0.01 * problem.Tolerance && (overlooked is null || move.Leaving == move.Entering));
        _moves.Sort();

        double OverlookedRisk(int asset, double weight) => overlooked is null ? 0 : state.BestPrices[problem.Rows.Risk] * overlooked[asset] * weight * weight;
    }

    private static void Rank(List<(double Gain, int Asset)> shortlist, double gain, int asset)
    {
        if (gain < AssetTable.Forbidden / 2 && (shortlist.Count < Shortlist || gain < shortlist[^1].Gain))
        {
            shortlist.Insert(~shortlist.BinarySearch((gain, asset)), (gain, asset));
            shortlist.RemoveRange(Math.Min(Shortlist, shortlist.Count), Math.Max(0, shortlist.Count - Shortlist));
        }
    }
}
