using Portfolio.Core.Markets;

namespace Portfolio.Client.Connections;

/// <summary>The study that some process is running in a state folder, and how far it has come, from 0 to 1.</summary>
internal sealed record LiveRun(string StudyId, double Progress, double? SecondsLeft = null);

/// <summary>A silo in this process, whose studies go on only while some command runs them.</summary>
internal interface ILocalSilo
{
    /// <summary>Null when no live process has announced one.</summary>
    LiveRun? Running();

    /// <summary>Tells other processes what this one is running.</summary>
    void Announce(LiveRun run);

    /// <summary>Spares it reading back a data set that was just stored.</summary>
    void Offer(string hash, Market market, long bytes);
}
