using Orleans.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>Tells the failures that a cluster recovers from by itself.</summary>
internal static class Transience
{
    /// <summary>A timeout, a lost silo or connection, a failover, or a clash with a stale activation.</summary>
    public static bool Passes(Exception failure) =>
        failure is TimeoutException or OrleansException or OutageException or InconsistentStateException or OperationCanceledException;
}
