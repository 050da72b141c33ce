using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>The cluster or state folder that is shown. It may be down when the dashboard starts, and is tried again when needed.</summary>
/// <param name="place">For messages, with no password.</param>
/// <param name="connect">Throws if it cannot.</param>
internal sealed class Source(string place, Func<CancellationToken, Task<Connection>> connect) : IAsyncDisposable
{
    private readonly Lock _gate = new();
    private readonly CancellationTokenSource _closing = new();
    private Task<Connection>? _connecting;

    public string Place => place;

    /// <summary>Ends all that is being read.</summary>
    public CancellationToken Closing => _closing.Token;

    public Task<Connection> Connect()
    {
        lock (_gate)
        {
            if (_connecting is null || _connecting.IsFaulted)
            {
                _connecting = Task.Run(ConnectToRead);
            }

            return _connecting;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await (_connecting ?? Task.CompletedTask).Quietly();
        if (_connecting is { IsCompletedSuccessfully: true })
        {
            await _connecting.Result.DisposeAsync();
        }
    }

    private async Task<Connection> ConnectToRead()
    {
        var connection = await connect(Closing);
        connection.OnlyReads = true;
        return connection;
    }
}
