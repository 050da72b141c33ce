namespace Portfolio.Grains.Supervision;

/// <summary>The silos that can take scenarios now.</summary>
internal interface ISiloRoster
{
    /// <summary>Each one's number of workers.</summary>
    IReadOnlyDictionary<SiloAddress, int> Workers { get; }

    /// <summary>Every silo that may be running anything: also those that are leaving, or have yet to say what they are.</summary>
    IEnumerable<SiloAddress> Living { get; }
}
