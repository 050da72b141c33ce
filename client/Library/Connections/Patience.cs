namespace Portfolio.Client.Connections;

/// <summary>Decides when to stop waiting for a cluster. One that is silent or refuses has gone; one that is only slow has a pulse.</summary>
/// <param name="clock">Starts now.</param>
/// <param name="readPulse">The latest time at which a silo said that it was alive; null when that cannot be read.</param>
internal sealed class Patience(TimeProvider clock, Func<Task<DateTime?>> readPulse)
{
    private const int MostRefusals = 4;

    /// <summary>As long as losing a silo may take to mend.</summary>
    private static readonly TimeSpan Least = TimeSpan.FromSeconds(10);

    /// <summary>Three heartbeats.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(7);

    private static readonly TimeSpan Most = TimeSpan.FromMinutes(2);

    private readonly long _started = clock.GetTimestamp();
    private (DateTime? Pulse, long Since)? _heard;
    private int _refusalsInARow;

    /// <summary>Notes a failed try.</summary>
    public void Note(bool timedOut) => _refusalsInARow = timedOut ? 0 : _refusalsInARow + 1;

    public async Task<bool> IsSpent()
    {
        var pulse = await readPulse();
        if (_heard is null || (pulse is not null && pulse != _heard.Value.Pulse))
        {
            _heard = (pulse, clock.GetTimestamp());
        }

        var waited = clock.GetElapsedTime(_started);
        var isGone = _refusalsInARow >= MostRefusals || clock.GetElapsedTime(_heard.Value.Since) > LongestSilence;
        return waited > (isGone ? Least : Most);
    }
}
