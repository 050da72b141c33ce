using System.Net.Sockets;
using Orleans.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>Tells the failures that a cluster recovers from by itself.</summary>
internal static class Transience
{
    /// <summary>A timeout, a lost silo or connection, a failover, or a clash with a stale activation.</summary>
    public static bool Passes(Exception failure) =>
        failure is TimeoutException or OrleansException or OutageException or InconsistentStateException or OperationCanceledException;

    /// <summary>StackExchange.Redis may cancel a command whose connection has closed, or give it the pipe's or socket's exception.</summary>
    public static bool IsOfAClosedConnection(Exception failure) => failure.GetBaseException() switch
    {
        SocketException or OperationCanceledException => true,
        InvalidOperationException { Message: var text } => text.Contains("is not allowed after", StringComparison.Ordinal),
        _ => false,
    };
}
