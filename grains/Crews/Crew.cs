using Portfolio.Grains.Contracts;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Supervision;

namespace Portfolio.Grains.Crews;

/// <summary>Keeps a silo's workers busy with the scenarios in its hand, a few at a time. It runs on its grain's scheduler.</summary>
internal sealed class Crew(ScenarioCalls calls, int workers, Action hurryPack, TimeProvider clock)
{
    /// <summary>Scenarios for each worker. The extra ones keep it busy while others wait on messages and the store.</summary>
    public const int Depth = 3;

    /// <summary>With those that wait for their packs. It bounds the results in memory while the object store is slow.</summary>
    private readonly int _mostFlying = Math.Max(2 * Pack.MostPages, 64 * workers);

    private readonly Dictionary<int, Flight> _hand = [];
    private readonly SortedSet<int> _waiting = [];
    private readonly HashSet<Flight> _solving = [];
    private readonly HashSet<string> _mended = [];
    private readonly Bell _runsLow = new();
    private readonly Bell _landed = new();
    private CancellationToken _stop;
    private int _flying;
    private int _solved;
    private string? _problem;

    /// <summary>Completes at the next problem, or step forward after which nothing is waiting.</summary>
    public Task RunsLow => _runsLow.NextRing;

    /// <summary>Ends once it is stopped and every call has returned.</summary>
    public async Task Run(CancellationToken stop)
    {
        _stop = stop;
        await Task.Delay(Timeout.InfiniteTimeSpan, clock, stop).Quietly();
        hurryPack();
        while (_flying > 0)
        {
            await _landed.NextRing;
        }
    }

    public async Task Take(CrewOrders orders)
    {
        calls.Priority = orders.Priority;
        foreach (var scenario in _hand.Keys.Except(orders.Scenarios).ToList())
        {
            _hand[scenario].IsDropped = true;
            _hand.Remove(scenario);
            _waiting.Remove(scenario);
        }

        var (suspects, arriving) = (orders.Suspects.ToHashSet(), orders.Arriving.ToHashSet());
        foreach (var flight in await calls.Prepare(orders.Scenarios.Where(scenario => !_hand.ContainsKey(scenario))))
        {
            (flight.IsSuspect, flight.IsArriving) = (suspects.Contains(flight.Number), arriving.Contains(flight.Number));
            _hand[flight.Number] = flight;
            _waiting.Add(flight.Number);
        }

        Launch();
    }

    public CrewReport Report()
    {
        var ended = _hand.Values.Select(flight => flight.Ended).OfType<EndedScenario>();
        var solving = from flight in _solving where !flight.IsDropped select new SolvingScenario(flight.Number, flight.PeriodsDone);
        var report = new CrewReport([.. ended], [.. _waiting], [.. solving], _solved) { Problem = _problem, Mended = [.. _mended] };
        (_solved, _problem) = (0, null);
        _mended.Clear();
        return report;
    }

    private void Launch()
    {
        while (_waiting.Count > 0 && _solving.Count < Depth * workers && _flying < _mostFlying && !_stop.IsCancellationRequested)
        {
            var flight = _hand[_waiting.Min];
            _waiting.Remove(flight.Number);
            _solving.Add(flight);
            _flying++;
            Fly(flight).Ignore();
        }
    }

    private async Task Fly(Flight flight)
    {
        try
        {
            await Advance(flight);
        }
        catch (Exception failure)
        {
            await Retry(flight, failure);
        }

        if (_stop.IsCancellationRequested && flight.Ended is null)
        {
            // One that cannot be told stops when its lease ends.
            await calls.Withdraw(flight).Quietly();
        }

        _flying--;
        _landed.Ring();
        GiveWay(flight);
    }

    private async Task Advance(Flight flight)
    {
        while (flight is { Ended: null, IsDropped: false } && !_stop.IsCancellationRequested)
        {
            var progress = await calls.Advance(flight);
            flight.PeriodsDone = progress.PeriodsDone;
            flight.Ended = progress.Outcome is { } outcome ? new(flight.Number, outcome) { Glimpse = progress.Glimpse } : null;
            if (progress.Damage is { } damage)
            {
                _mended.Add(damage);
            }

            Note(flight, progress.Problem);
            if (progress.IsPacking)
            {
                GiveWay(flight);
            }
        }
    }

    // It keeps a place while it pauses, so that a store that is down is not tried by all that are waiting.
    private async Task Retry(Flight flight, Exception failure)
    {
        _solving.Add(flight);
        flight.IsSuspect = true;
        calls.BeWary();
        Note(flight, Setbacks.ProblemIn(failure));
        await Setbacks.PauseAfter(failure, clock, _stop);
        _solving.Remove(flight);
        _ = flight.IsDropped || _waiting.Add(flight.Number);
    }

    private void Note(Flight flight, string? problem)
    {
        if (problem is not null)
        {
            // The trouble may be that of another silo, where the scenario was placed before.
            (_problem, flight.IsArriving) = (problem, true);
            _runsLow.Ring();
        }
    }

    private void GiveWay(Flight flight)
    {
        _solved += _solving.Remove(flight) ? 1 : 0;
        Launch();
        if (_solving.Count == 0)
        {
            hurryPack();
        }

        if (_waiting.Count == 0)
        {
            _runsLow.Ring();
        }
    }
}
