using Portfolio.Core.Numerics;
using Portfolio.Core.Optimisation.Master;
using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Published;

/// <summary>The paper's set C, and the rules by which assets leave and join it.</summary>
internal sealed class CandidatePool
{
    private readonly Problem _problem;
    private readonly int[] _holdable;
    private readonly List<int> _members = [];
    private readonly List<int> _dropped = [];
    private readonly bool[] _isMember;
    private readonly PriorityQueue<int, (double Key, int Asset)> _entrants = new();
    private readonly int _fullSize;
    private SeededRandom _random;

    /// <summary>Starts from the assets that must be held, then the last portfolio's, then random ones.</summary>
    public CandidatePool(Problem problem, StartRule start, SeededRandom random)
    {
        (_problem, _random, _isMember) = (problem, random, new bool[problem.Section.Count]);
        _holdable = [.. Enumerable.Range(0, problem.Section.Count).Where(problem.Pieces.MayHold)];
        // With no max_names, least weights take half the budget at most, which leaves the master something to decide.
        var wanted = problem.LimitsNames ? problem.MaxNames : (int)Math.Min(Math.Max(problem.MinNames, 0.5 / problem.LeastSizes.Take(problem.Section.Count).Min()), int.MaxValue);
        _fullSize = Math.Min(Math.Min(wanted, problem.MaxNames), _holdable.Length);
        var carried = _holdable.Where(asset => start == StartRule.Previous && problem.Previous[asset] > 0 && !problem.Pieces.MustHold(asset));
        foreach (var asset in _holdable.Where(problem.Pieces.MustHold).Concat(carried.OrderByDescending(asset => problem.Previous[asset])).Take(_fullSize))
        {
            Add(asset);
        }

        FillAtRandom(_fullSize);
    }

    public bool CanBeFilled => _fullSize >= _problem.MinNames;

    public void WriteTo(Candidates candidates)
    {
        candidates.Clear();
        foreach (var asset in _members)
        {
            candidates.Add(Candidate.Near(_problem, asset, weight: 0));
        }
    }

    /// <summary>Removes random candidates until Σb ≤ 1 − min_active_share, which is sufficient for active share.</summary>
    public void EnforceActiveShare()
    {
        var benchmark = _problem.Section.Benchmark;
        var room = _problem.Rows.Upper[_problem.Rows.Overlap] - _members.Sum(asset => benchmark[asset]);
        for (var draws = 20 * _members.Count; room < 0 && draws > 0 && _members.Count > 0; draws--)
        {
            var asset = _members[_random.NextIndex(_members.Count)];
            if (!_problem.Pieces.MustHold(asset))
            {
                Remove(asset);
                room += benchmark[asset];
            }
        }

        // The listing does not keep min_names, so random assets that fit make up the number.
        while (_members.Count < _problem.MinNames)
        {
            var outside = _holdable.Where(asset => !_isMember[asset]).ToList();
            var allowance = Math.Max(room / (_problem.MinNames - _members.Count), outside.Min(asset => benchmark[asset]));
            outside.RemoveAll(asset => benchmark[asset] > allowance);
            Add(outside[_random.NextIndex(outside.Count)]);
            room -= benchmark[_members[^1]];
        }
    }

    /// <summary>Drops the candidate of least weight and all at their lower bound, but none that must be held.</summary>
    public void DropSmallest(ReadOnlySpan<int> assets, ReadOnlySpan<double> weights, double tolerance)
    {
        _dropped.Clear();
        var smallest = -1;
        for (var slot = 0; slot < assets.Length; slot++)
        {
            if (assets[slot] >= 0 && !_problem.Pieces.MustHold(assets[slot]))
            {
                smallest = smallest < 0 || weights[slot] < weights[smallest] ? slot : smallest;
                if (weights[slot] < _problem.LeastSizes[assets[slot]] + tolerance)
                {
                    _dropped.Add(assets[slot]);
                }
            }
        }

        if (_dropped.Count == 0 && smallest >= 0)
        {
            _dropped.Add(assets[smallest]);
        }

        _dropped.ForEach(Remove);
    }

    /// <summary>Fills the set by marginal effect, or at random if that would give the same set again.</summary>
    public void Refill(double[] effects, EnteringRule rule)
    {
        var kept = _members.Count;
        if (rule != EnteringRule.Uniform && kept < _fullSize)
        {
            FillByEffect(effects, rule);
        }

        if (_members.Count - kept == _dropped.Count && _dropped.TrueForAll(asset => _isMember[asset]))
        {
            _dropped.ForEach(Remove);
        }

        FillAtRandom(_fullSize);
    }

    private void FillByEffect(double[] effects, EnteringRule rule)
    {
        _entrants.Clear();
        foreach (var asset in _holdable)
        {
            if (_isMember[asset] || (rule == EnteringRule.Proportional && effects[asset] >= 0))
            {
                continue;
            }

            // The largest keys stay. log(u)/size draws without replacement in proportion to size (Efraimidis and Spirakis).
            var key = rule == EnteringRule.Best ? -effects[asset] : PortableMath.Log(1 - _random.NextUniform()) / -effects[asset];
            if (_members.Count + _entrants.Count < _fullSize)
            {
                _entrants.Enqueue(asset, (key, -asset));
            }
            else if (_entrants.TryPeek(out _, out var worst) && key > worst.Key)
            {
                _entrants.DequeueEnqueue(asset, (key, -asset));
            }
        }

        while (_entrants.TryDequeue(out var asset, out _))
        {
            Add(asset);
        }
    }

    private void FillAtRandom(int size)
    {
        while (_members.Count < size)
        {
            var asset = _holdable[_random.NextIndex(_holdable.Length)];
            if (!_isMember[asset])
            {
                Add(asset);
            }
        }
    }

    private void Add(int asset)
    {
        _members.Add(asset);
        _isMember[asset] = true;
    }

    private void Remove(int asset)
    {
        _members.Remove(asset);
        _isMember[asset] = false;
    }
}
