namespace Portfolio.Grains.Studies;

/// <summary>The silos that can take scenarios now.</summary>
internal interface ISiloRoster
{
    /// <summary>Each one's number of workers.</summary>
    IReadOnlyDictionary<SiloAddress, int> Workers { get; }
}
