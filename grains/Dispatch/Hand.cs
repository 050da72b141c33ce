using Portfolio.Grains.Contracts;
using Portfolio.Grains.Crews;

namespace Portfolio.Grains.Dispatch;

/// <summary>The scenarios that a study has given to one silo and not had back, as they stood at its last report.</summary>
internal sealed class Hand(SiloAddress silo, int workers)
{
    public SiloAddress Silo => silo;

    public int Workers => workers;

    public HashSet<int> Scenarios { get; } = [];

    /// <summary>Those that it has not started.</summary>
    public List<int> Waiting { get; set; } = [];

    public List<SolvingScenario> Solving { get; set; } = [];

    /// <summary>Those that it is to take over from another silo.</summary>
    public HashSet<int> Arriving { get; } = [];

    /// <summary>How many it got through between its last two reports.</summary>
    public int Pace { get; set; }

    /// <summary>Whether its silo has left the cluster.</summary>
    public bool IsGone { get; set; }

    /// <summary>When it last reported a problem.</summary>
    public DateTimeOffset Troubled { get; set; }

    /// <summary>Whether it is given no work for now, since it has a problem that another silo does not.</summary>
    public bool IsResting { get; set; }

    /// <summary>Rung when it is given work between reports.</summary>
    public Bell Changed { get; } = new();

    /// <summary>How many still need a worker.</summary>
    public int Load => Waiting.Count + Solving.Count;

    /// <summary>Enough for its workers, and to last two more reports at its pace.</summary>
    public int Capacity => (Crew.Depth * workers) + (2 * Pace);

    public void Add(int scenario)
    {
        Scenarios.Add(scenario);
        Waiting.Add(scenario);
    }
}
