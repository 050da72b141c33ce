using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Portfolio.Core.Rebalancing;
using Portfolio.Grains.Scenarios;

namespace Portfolio.Benchmarks.Studies;

/// <summary>Passes work on unchanged, and notes the processor time that Linux charges for it, which the scheduler never sees.</summary>
internal sealed class MeteredWorkers(IWorkers workers) : IWorkers
{
    /// <summary>CLOCK_THREAD_CPUTIME_ID.</summary>
    private const int ThreadClock = 3;

    private readonly ConcurrentQueue<Stint> _stints = [];
    private int _unfinished;

    public Task<T> Run<T>(Func<Rebalancer, T> work, Claimant claimant, CancellationToken cancellation)
    {
        return workers.Run(Metered, claimant, cancellation);

        T Metered(Rebalancer rebalancer)
        {
            Interlocked.Increment(ref _unfinished);
            try
            {
                var (started, before) = (Stopwatch.GetTimestamp(), ThreadSeconds());
                var result = work(rebalancer);
                var periods = (result as ScenarioRunner.Slice)?.Periods.Count ?? 0;
                _stints.Enqueue(new(claimant.StudyId, started, Stopwatch.GetTimestamp(), ThreadSeconds() - before, periods));
                return result;
            }
            finally
            {
                Interlocked.Decrement(ref _unfinished);
            }
        }
    }

    /// <summary>All so far. It waits for those that have begun, which may be paused.</summary>
    public async Task<Stint[]> Stints()
    {
        while (Volatile.Read(ref _unfinished) > 0)
        {
            await Task.Delay(10);
        }

        return [.. _stints];
    }

    private static double ThreadSeconds()
    {
        if (ReadClock(ThreadClock, out var time) != 0)
        {
            throw new InvalidOperationException("The thread's processor time cannot be read.");
        }

        return time.Seconds + (time.Nanoseconds / 1e9);
    }

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int ReadClock(int clock, out Time time);

    private readonly record struct Time(nint Seconds, nint Nanoseconds);
}
