using System.Net;
using System.Net.Sockets;

namespace Portfolio.Client.Connections;

/// <summary>Tells a process that is stalled from one that is gone: the system takes connections for the first.</summary>
internal static class Ports
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    public static async Task<bool> IsOpen(EndPoint endpoint)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        using var giveUp = new CancellationTokenSource(LongestWait);
        try
        {
            await socket.ConnectAsync(endpoint, giveUp.Token);
            return true;
        }
        catch (Exception failure) when (failure is SocketException or OperationCanceledException)
        {
            return false;
        }
    }
}
