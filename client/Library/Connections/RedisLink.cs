using Portfolio.Grains.Contracts;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

/// <summary>A connection that follows Redis through failovers, by connecting afresh whenever its primaries are not as they were.</summary>
/// <remarks>StackExchange.Redis alone can take a minute to notice a promotion, and never forgets a primary that has died.</remarks>
internal sealed class RedisLink : IDisposable
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>For the commands that are on their way through a connection that has been replaced.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10);

    private readonly RedisAddress _address;
    private readonly CancellationTokenSource _closing = new();
    private volatile RedisSession _session;
    private volatile bool _isAnswering = true;

    private RedisLink(RedisAddress address, RedisSession session) => (_address, _session) = (address, session);

    public IConnectionMultiplexer Current => _session.Redis;

    /// <inheritdoc cref="RedisSession.Named"/>
    public IConnectionMultiplexer Named => _session.Named;

    public IDatabase Database => _session.Redis.GetDatabase();

    /// <inheritdoc cref="RedisSession.Primaries"/>
    public IServer[] Primaries => _session.Primaries;

    public bool IsAnswering => _isAnswering;

    /// <summary>Hears when <see cref="IsAnswering"/> changes.</summary>
    public Action<bool> OnChange { get; set; } = _ => { };

    /// <param name="address">Of Redis.</param>
    /// <param name="tell">Hears what it is waiting for, if it must wait.</param>
    /// <param name="cancellation">Ctrl-C.</param>
    public static async Task<RedisLink> Open(RedisAddress address, Action<string> tell, CancellationToken cancellation)
    {
        var connecting = address.Connect(tell, cancellation);
        try
        {
            var link = new RedisLink(address, await connecting.WaitAsync(cancellation));
            Task.Run(link.Follow, CancellationToken.None).Ignore();
            return link;
        }
        catch (OperationCanceledException)
        {
            // A try cannot be stopped, and would stay open for as long as the program runs.
            CloseOnceOpen().Ignore();
            throw;
        }

        async Task CloseOnceOpen() => (await connecting).Dispose();
    }

    public void Dispose()
    {
        _closing.Cancel();
        _session.Dispose();
    }

    private async Task Follow()
    {
        using var timer = new PeriodicTimer(LookInterval);
        while (await timer.WaitForNextTickAsync(_closing.Token))
        {
            try
            {
                if (!await _session.IsCurrent())
                {
                    Note(isAnswering: false);
                    Adopt(await _address.ConnectAgain(_session.KnownNodes));
                }

                Note(isAnswering: true);
            }
            catch (Exception)
            {
                // Whatever it is, the next look tries again.
                Note(isAnswering: false);
            }
        }
    }

    private void Adopt(RedisSession next)
    {
        var last = Interlocked.Exchange(ref _session, next);
        CloseLater().Ignore();
        if (_closing.IsCancellationRequested)
        {
            next.Dispose();
        }

        async Task CloseLater()
        {
            await Task.Delay(Grace, _closing.Token).Quietly();
            last.Dispose();
        }
    }

    private void Note(bool isAnswering)
    {
        if (isAnswering != _isAnswering && !_closing.IsCancellationRequested)
        {
            _isAnswering = isAnswering;
            OnChange(isAnswering);
        }
    }
}
