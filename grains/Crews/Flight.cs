using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Crews;

/// <summary>A scenario that a crew has in hand.</summary>
internal sealed class Flight(int number, Scenario scenario)
{
    public int Number => number;

    public Scenario Scenario => scenario;

    /// <summary>Whether nothing was stored for it when it was handed over, and it has not been called since.</summary>
    public bool IsNew { get; set; }

    /// <summary>Whether it may have been running when a silo died.</summary>
    public bool IsSuspect { get; set; }

    /// <summary>Whether it is to move here before it is next advanced.</summary>
    public bool IsArriving { get; set; }

    /// <summary>Whether the study has taken it out of this crew's hand.</summary>
    public bool IsDropped { get; set; }

    /// <summary>Null until it has outlasted one wait.</summary>
    public int? PeriodsDone { get; set; }

    /// <summary>Null until it has.</summary>
    public EndedScenario? Ended { get; set; }
}
