using System.Diagnostics;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>
/// A value that is read again each second while anyone asks for it. Viewers share it, so their number costs the store nothing.
/// </summary>
/// <param name="source">Where from.</param>
/// <param name="lease">How long it goes on after the last request.</param>
/// <param name="read">Never called twice at once.</param>
internal sealed class Feed<T>(Source source, TimeSpan lease, Func<Connection, Task<T>> read)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>An older value is never passed off as live.</summary>
    private static readonly TimeSpan MostAge = TimeSpan.FromSeconds(8);

    private readonly Lock _gate = new();
    private Task<T>? _latest;
    private long _asked;
    private long _answered;

    /// <summary>Whether a value calls for the next read at once.</summary>
    public Func<T, bool> IsBehind { get; init; } = _ => false;

    public bool IsAsleep => _latest is null;

    public async Task<T> Latest()
    {
        var (latest, age) = Ask();
        await ((Task)latest.WaitAsync(age < MostAge ? MostAge - age : TimeSpan.Zero)).Quietly();
        var isLive = latest.IsCompleted && (age < MostAge || latest.IsFaulted);
        return isLive ? await latest : throw new Connections.UnreachableException($"{source.Place} is not answering.");
    }

    private (Task<T> Latest, TimeSpan Age) Ask()
    {
        lock (_gate)
        {
            _asked = Stopwatch.GetTimestamp();
            if (_latest is null)
            {
                (_latest, _answered) = (Task.Run(Read), _asked);
                Follow(_latest).Ignore();
            }

            return (_latest, Stopwatch.GetElapsedTime(_answered));
        }
    }

    private async Task<T> Read() => await read(await source.Connect());

    private async Task Follow(Task<T> reading)
    {
        while (true)
        {
            await ((Task)reading).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
            lock (_gate)
            {
                var isWanted = Stopwatch.GetElapsedTime(_asked) < lease;
                (_latest, _answered) = (isWanted ? reading : null, Stopwatch.GetTimestamp());
                if (!isWanted)
                {
                    return;
                }
            }

            var isBehind = reading.IsCompletedSuccessfully && IsBehind(reading.Result);
            await Task.Delay(isBehind ? TimeSpan.Zero : Interval, source.Closing);
            reading = Read();
        }
    }
}
