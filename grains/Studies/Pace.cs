namespace Portfolio.Grains.Studies;

/// <summary>How fast a study has lately been going. Earlier work may have been reused, or done on other silos.</summary>
internal sealed class Pace(TimeProvider clock)
{
    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(60);

    private readonly Queue<(long Time, double Done)> _samples = [];
    private double _done;

    public void Restart() => _samples.Clear();

    /// <param name="done">In scenarios.</param>
    public void Note(double done)
    {
        // Only progress is a sample, so that a period of minutes still has one before it.
        if (_samples.Count == 0 || done != _done)
        {
            _samples.Enqueue((clock.GetTimestamp(), _done = done));
        }

        while (_samples.Count > 2 && clock.GetElapsedTime(_samples.Peek().Time) > Longest)
        {
            _samples.Dequeue();
        }
    }

    /// <summary>Null until it has gone on long enough to tell.</summary>
    public double? SecondsUntil(int scenarios)
    {
        if (!_samples.TryPeek(out var first) || clock.GetElapsedTime(first.Time) < Shortest || _done <= first.Done)
        {
            return null;
        }

        return Math.Ceiling((scenarios - _done) * clock.GetElapsedTime(first.Time).TotalSeconds / (_done - first.Done));
    }
}
