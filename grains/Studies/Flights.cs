namespace Portfolio.Grains.Studies;

/// <summary>A scenario that a study has started and not yet counted.</summary>
internal sealed class Flight(int scenario, SiloAddress silo)
{
    public int Scenario => scenario;

    public SiloAddress Silo { get; set; } = silo;

    /// <summary>Where it is to move before it is next advanced.</summary>
    public SiloAddress? Destination { get; set; }

    public int PeriodsDone { get; set; }

    /// <summary>Whether it has outlasted one wait, and so is long enough to be worth moving.</summary>
    public bool IsLong { get; set; }

    /// <summary>Whether it may have been running when a silo died.</summary>
    public bool IsSuspect { get; set; }
}

/// <summary>Where a study's scenarios are running, and where the next should go.</summary>
internal sealed class Flights(ISiloRoster roster)
{
    /// <summary>Scenarios for each worker. The extra ones keep it busy while others wait on messages and the store.</summary>
    private const int Depth = 3;

    private readonly HashSet<Flight> _all = [];
    private readonly Dictionary<SiloAddress, int> _loads = [];

    public IReadOnlyCollection<Flight> All => _all;

    public IReadOnlyDictionary<SiloAddress, int> Loads => _loads;

    /// <summary>On the silo with the fewest scenarios for each worker; null when all are full.</summary>
    public Flight? TryLaunch(int scenario)
    {
        if (Emptiest(below: Depth) is not { } silo)
        {
            return null;
        }

        var flight = new Flight(scenario, silo);
        _all.Add(flight);
        Count(silo, 1);
        return flight;
    }

    public void Land(Flight flight)
    {
        _all.Remove(flight);
        Count(flight.Silo, -1);
    }

    public void Relocate(Flight flight, SiloAddress silo)
    {
        Count(flight.Silo, -1);
        Count(flight.Silo = silo, 1);
    }

    /// <summary>Finds another silo for a flight whose own has gone.</summary>
    public void Rehome(Flight flight)
    {
        if (!roster.Workers.ContainsKey(flight.Silo) && Emptiest(below: int.MaxValue) is { } silo)
        {
            Relocate(flight, silo);
        }
    }

    /// <summary>With nothing left to launch, sends scenarios that share a worker to idle ones.</summary>
    public void Spread()
    {
        var workers = roster.Workers;
        foreach (var flight in _all.Where(flight => flight.IsLong && flight.Destination is null).OrderBy(flight => flight.PeriodsDone))
        {
            if (_loads[flight.Silo] > workers.GetValueOrDefault(flight.Silo) && Emptiest(below: 1) is { } idle)
            {
                Relocate(flight, flight.Destination = idle);
            }
        }
    }

    private SiloAddress? Emptiest(int below) => roster.Workers
        .Where(silo => _loads.GetValueOrDefault(silo.Key) < (long)below * silo.Value)
        .OrderBy(silo => (_loads.GetValueOrDefault(silo.Key) + 0.5) / silo.Value).Select(silo => silo.Key).FirstOrDefault();

    private void Count(SiloAddress silo, int change)
    {
        if ((_loads[silo] = _loads.GetValueOrDefault(silo) + change) == 0)
        {
            _loads.Remove(silo);
        }
    }
}
