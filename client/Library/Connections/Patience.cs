namespace Portfolio.Client.Connections;

/// <summary>Waits for a cluster for as long as the cause of its silence deserves, and says what it is waiting for.</summary>
/// <param name="clock">Starts now.</param>
/// <param name="diagnose">Finds the cause, given the latest failure.</param>
/// <param name="tell">Hears each cause that lasts.</param>
internal sealed class Patience(TimeProvider clock, Func<Exception?, Task<Holdup>> diagnose, Action<string> tell)
{
    /// <summary>Most trouble is over by then, and is worth neither a look nor a word.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(1);

    private readonly long _started = clock.GetTimestamp();
    private readonly HashSet<string> _told = [];
    private (Holdup Holdup, long Since, long Seen)? _latest;

    /// <summary>Throws <see cref="UnreachableException"/> once it has waited long enough.</summary>
    public async Task Bear(Exception? failure)
    {
        if (clock.GetElapsedTime(_latest?.Seen ?? _started) < (_latest is null ? Quiet : LookInterval))
        {
            return;
        }

        var (holdup, now) = (await diagnose(failure), clock.GetTimestamp());
        // A cause counts from when it was first seen, so time that this process itself lost is not held against the cluster.
        var since = _latest?.Holdup.Longest == holdup.Longest ? _latest.Value.Since : now;
        _latest = (holdup, since, now);
        if (clock.GetElapsedTime(since) + Quiet >= holdup.Longest || clock.GetElapsedTime(_started) > 2 * Holdup.Long)
        {
            throw holdup.AsError();
        }

        if (holdup.Longest > Holdup.Briefly && _told.Add(holdup.Cause))
        {
            tell(holdup.Notice);
        }
    }
}
