using System.Diagnostics;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>When workers that take 30 ms for each scenario would finish them. A late timer delays an answer, but never a worker.</summary>
internal sealed class Timetable(int workers)
{
    public static readonly TimeSpan EachScenario = TimeSpan.FromMilliseconds(30);

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Queue<TimeSpan> _free = new(new TimeSpan[workers]);

    public TimeSpan Now => Stopwatch.GetElapsedTime(_started);

    /// <summary>The end of a scenario that is given to the first free worker.</summary>
    public TimeSpan Book()
    {
        lock (_free)
        {
            var end = TimeSpan.FromTicks(Math.Max(_free.Dequeue().Ticks, Now.Ticks)) + EachScenario;
            _free.Enqueue(end);
            return end;
        }
    }
}
