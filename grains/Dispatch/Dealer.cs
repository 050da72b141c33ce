using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Dispatch;

/// <summary>Decides which silo has each scenario of one pass over a study.</summary>
/// <param name="counted">Those that need no more work.</param>
/// <param name="scenarios">How many the study has.</param>
/// <param name="issuedEarlier">Those before this number may have been started by an earlier pass.</param>
internal sealed class Dealer(Tally counted, int scenarios, int issuedEarlier)
{
    /// <summary>Longer than an object store takes to fail, so that trouble which all silos have moves little work.</summary>
    private static readonly TimeSpan Rest = TimeSpan.FromSeconds(30);

    private readonly Dictionary<SiloAddress, Hand> _hands = [];
    private readonly HashSet<int> _suspects = [];

    /// <summary>Those before the frontier that are in no hand.</summary>
    private readonly SortedSet<int> _returned = [.. counted.Gaps];

    /// <summary>For a scenario that has been dealt, the others that only wait for its outcome.</summary>
    private readonly Dictionary<int, int[]> _copies = [];


    /// <summary>For a scenario that is in a hand, those that wait to take its portfolios.</summary>
    private readonly Dictionary<int, List<int>> _followers = [];
    private int _followerCount;
    private int _workers;

    /// <summary>The number after the last scenario that has the same result as a given one.</summary>
    public Func<int, int> EndOfCopies { get; init; } = scenario => scenario + 1;

    /// <summary>The earlier scenario whose portfolios a given one takes, or itself.</summary>
    public Func<int, int> SourceOf { get; init; } = scenario => scenario;

    /// <summary>Hears of each scenario that is taken from a silo after it has started there, and why.</summary>
    public Action<int, SiloAddress, string> OnMoved { get; init; } = (_, _, _) => { };

    public IReadOnlyCollection<Hand> Hands => _hands.Values;

    /// <summary>Of those that have been long on their way.</summary>
    public Dictionary<int, int> PeriodsDone { get; } = [];

    /// <summary>How many are in no hand, and have not ended.</summary>
    public int Undealt => _returned.Count + _followerCount + scenarios - Frontier;

    /// <summary>How many outcomes have yet to come back.</summary>
    public int Left { get; private set; } = scenarios - counted.Counted;

    /// <summary>No scenario from this number on has been dealt.</summary>
    public int Frontier { get; private set; } = counted.Frontier;

    /// <summary>With the parts of long ones that are under way, if they have so many periods.</summary>
    public double ScenariosDone(int periods) =>
        scenarios - Left + _hands.Values.SelectMany(hand => hand.Solving).Sum(each => (double)(each.PeriodsDone ?? 0) / periods);

    /// <summary>Takes back the work of silos that have gone, and returns a hand for each that is new.</summary>
    public List<Hand> Follow(IReadOnlyDictionary<SiloAddress, int> workers, DateTimeOffset now)
    {
        foreach (var hand in _hands.Values.Where(hand => !workers.ContainsKey(hand.Silo)).ToList())
        {
            _hands.Remove(hand.Silo);
            TakeBack(hand, "silo_left");
            hand.IsGone = true;
        }

        var added = workers.Where(silo => !_hands.ContainsKey(silo.Key)).Select(silo => new Hand(silo.Key, silo.Value)).ToList();
        added.ForEach(hand => _hands.Add(hand.Silo, hand));
        foreach (var hand in _hands.Values)
        {
            hand.IsResting &= now - hand.Troubled < Rest;
        }

        _workers = _hands.Values.Where(hand => !hand.IsResting).Sum(hand => hand.Workers);
        return added;
    }

    /// <summary>About where the frontier will be once this hand is full.</summary>
    public int ReachOf(Hand hand)
    {
        var withCopies = Frontier < scenarios ? EndOfCopies(Frontier) - Frontier : 0;
        return (int)Math.Min(Frontier + ((long)hand.Capacity * withCopies), scenarios);
    }

    /// <summary>Fills a hand, but not past its share of all that is left, and with none from this number on.</summary>
    public void TopUp(Hand hand, int end)
    {
        var unsolved = Undealt + _hands.Values.Sum(each => each.Load);
        var share = Math.Ceiling((double)unsolved * hand.Workers / _workers);
        while (hand is { IsGone: false, IsResting: false } && hand.Load < Math.Min(hand.Capacity, share) && TryTake(end) is { } scenario)
        {
            if (TryHoldBack(scenario))
            {
                continue;
            }

            hand.Add(scenario);
            // One that a silo gave up may still be there.
            _ = _suspects.Contains(scenario) && hand.Arriving.Add(scenario);
        }
    }

    public CrewOrders OrdersFor(Hand hand, string studyId, long pass)
    {
        int[] suspects = [.. hand.Scenarios.Where(scenario => scenario < issuedEarlier || _suspects.Contains(scenario))];
        return new CrewOrders(studyId, pass, hand.Workers, [.. hand.Scenarios], suspects, [.. hand.Arriving]);
    }

    /// <summary>Returns the outcomes of those that were still in this hand, and of their copies.</summary>
    public List<EndedScenario> Settle(Hand hand, CrewOrders orders, CrewReport report)
    {
        if (hand.IsGone)
        {
            return [];
        }

        var ended = report.Ended.Where(each => hand.Scenarios.Remove(each.Scenario)).SelectMany(WithCopies).ToList();
        // Scenarios may have been moved in or out since the orders were sent.
        var movedIn = hand.Waiting.Except(orders.Scenarios);
        hand.Waiting = [.. report.Waiting.Where(hand.Scenarios.Contains), .. movedIn];
        hand.Solving = [.. report.Solving.Where(each => hand.Scenarios.Contains(each.Scenario))];
        hand.Arriving.ExceptWith(orders.Arriving);
        hand.Pace = report.Solved;
        Left -= ended.Count;
        ended.ForEach(each => ReleaseFollowers(each.Scenario));
        foreach (var (scenario, periods) in hand.Solving.Where(each => each.PeriodsDone is not null))
        {
            PeriodsDone[scenario] = periods!.Value;
        }

        return ended;
    }

    /// <summary>A silo that has reported a problem gives its work up for a while, if another has had none.</summary>
    public void NoteTrouble(Hand hand, DateTimeOffset now)
    {
        hand.Troubled = now;
        if (_hands.Values.Any(other => now - other.Troubled >= Rest))
        {
            TakeBack(hand, "silo_troubled");
            hand.IsResting = true;
        }
    }

    /// <summary>With nothing left to deal, sends scenarios that wait or share a worker to idle ones.</summary>
    public void Spread()
    {
        var crowded = new Queue<Hand>(_hands.Values.Where(hand => hand.Load > hand.Workers).OrderByDescending(Crowding));
        foreach (var idle in _hands.Values.Where(hand => Undealt == _followerCount && !hand.IsResting && hand.Load < hand.Workers))
        {
            while (idle.Load < idle.Workers && crowded.TryDequeue(out var busy))
            {
                if (busy.Load > busy.Workers && TryMove(busy, idle))
                {
                    crowded.Enqueue(busy);
                }
            }
        }

        static double Crowding(Hand hand) => (double)hand.Load / hand.Workers;
    }

    private void TakeBack(Hand hand, string reason)
    {
        hand.Solving.ForEach(each => OnMoved(each.Scenario, hand.Silo, reason));
        _returned.UnionWith(hand.Scenarios);
        _suspects.UnionWith(hand.Scenarios);
        hand.Scenarios.Clear();
        hand.Arriving.Clear();
        (hand.Waiting, hand.Solving, hand.Pace) = ([], [], 0);
    }

    // The last to wait, or else the long one that has done least.
    private bool TryMove(Hand from, Hand to)
    {
        int scenario;
        if (from.Waiting is [.., var last])
        {
            from.Waiting.RemoveAt(from.Waiting.Count - 1);
            scenario = last;
        }
        else if (from.Solving.Where(each => each.PeriodsDone is not null).OrderBy(each => each.PeriodsDone).ToList() is [var least, ..])
        {
            from.Solving.Remove(least);
            scenario = least.Scenario;
            OnMoved(scenario, from.Silo, "idle_worker");
        }
        else
        {
            return false;
        }

        // A silo that has just died looks busy until that is known.
        _suspects.Add(scenario);
        from.Scenarios.Remove(scenario);
        from.Arriving.Remove(scenario);
        to.Add(scenario);
        to.Arriving.Add(scenario);
        to.Changed.Ring();
        return true;
    }

    // Dealt now, it would solve what its source is solving.
    private bool TryHoldBack(int scenario)
    {
        var source = SourceOf(scenario);
        if (source == scenario || !_hands.Values.Any(hand => hand.Scenarios.Contains(source)))
        {
            return false;
        }

        _followers.TryAdd(source, []);
        _followers[source].Add(scenario);
        _followerCount++;
        return true;
    }

    private void ReleaseFollowers(int source)
    {
        if (_followers.Remove(source, out var followers))
        {
            _returned.UnionWith(followers);
            _followerCount -= followers.Count;
        }
    }

    private IEnumerable<EndedScenario> WithCopies(EndedScenario ended) => _copies.Remove(ended.Scenario, out var copies)
        ? copies.Select(copy => ended with { Scenario = copy, Glimpse = ended.Glimpse?.Reused() }).Prepend(ended)
        : [ended];

    // Its copies go with it, so that they take no worker.
    private int? TryTake(int end)
    {
        var first = _returned.Count > 0 ? _returned.Min : Frontier;
        if (first >= end || EndOfCopies(first) > end)
        {
            return null;
        }

        var endOfCopies = EndOfCopies(first);
        int[] copies = [.. Enumerable.Range(first + 1, endOfCopies - first - 1).Where(copy => copy >= Frontier || _returned.Remove(copy))];
        if (copies.Length > 0)
        {
            _copies[first] = copies;
        }

        _returned.Remove(first);
        Frontier = Math.Max(Frontier, endOfCopies);
        return first;
    }
}
