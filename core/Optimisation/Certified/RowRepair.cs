using Portfolio.Core.Optimisation.Master;

namespace Portfolio.Core.Optimisation.Certified;

/// <summary>Swaps names into a set that cannot meet the rows, as its master's multipliers point, until it can.</summary>
/// <remarks>A row may need only a sliver of one more name. Rounding drops so small a share, and branching takes it for decided.</remarks>
internal sealed class RowRepair(SearchState state)
{
    private const int MostSwaps = 8;

    private readonly List<Candidate> _members = [];
    private readonly HashSet<int> _moved = [];

    /// <summary>Starts from the state's candidates.</summary>
    public void Run()
    {
        _members.Clear();
        _members.AddRange(state.Candidates.Members);
        _moved.Clear();
        for (var swap = 0; swap <= MostSwaps && !state.IsOver && state.TryCandidates().Outcome == BandOutcome.Infeasible; swap++)
        {
            state.Pricing.ComputeGains(state.Universe, state.MasterPrices, tiltScale: 0, tilt: []);
            if (!TrySwap())
            {
                return;
            }

            state.Candidates.Clear();
            _members.ForEach(state.Candidates.Add);
        }
    }

    // No asset moves twice, so two rows cannot pass one place back and forth.
    private bool TrySwap()
    {
        var (pricing, problem) = (state.Pricing, state.Problem);
        var outside = Enumerable.Range(0, state.Universe.Count).Except(_members.Select(member => member.Asset)).Where(asset => problem.Pieces.MayHold(asset) && !_moved.Contains(asset)).ToList();
        var spare = _members.FindAll(member => !problem.Pieces.MustHold(member.Asset) && !_moved.Contains(member.Asset));
        var isFull = _members.Count >= problem.MaxNames;
        if (outside.Count == 0 || (isFull && spare.Count == 0))
        {
            return false;
        }

        if (isFull)
        {
            var leaving = spare.MaxBy(member => pricing.Gains[member.Asset]);
            _members.Remove(leaving);
            _moved.Add(leaving.Asset);
        }

        var entering = outside.MinBy(asset => pricing.Gains[asset]);
        _members.Add(pricing.CandidateAt(entering));
        return _moved.Add(entering);
    }
}
