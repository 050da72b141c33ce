using System.Diagnostics;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>Work that reads a study's scenarios, with how far it has come.</summary>
internal sealed class Job<T>(int scenarios) : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource<T> _result = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _read;
    private (long At, TimeSpan Took) _end;

    public Task<T> Result => _result.Task;

    /// <summary>False while it waits for another.</summary>
    public bool HasStarted { get; private set; }

    /// <summary>From 0 to 1.</summary>
    public double Progress => Math.Min(1, (double)Interlocked.Read(ref _read) / Math.Max(scenarios, 1));

    public CancellationToken Stop => _stop.Token;

    public long LastAsked { get; set; }

    public void NoteRead(int count) => Interlocked.Add(ref _read, count);

    /// <summary>Whether it ended so long ago that doing it again takes at most a tenth of the time.</summary>
    public bool IsOlderThan(TimeSpan least) => Result.IsCompleted && Stopwatch.GetElapsedTime(_end.At) > least + (9 * _end.Took);

    public async Task Run(SemaphoreSlim lane, Func<Job<T>, Task<T>> work)
    {
        await lane.WaitAsync();
        var started = Stopwatch.GetTimestamp();
        HasStarted = true;
        var working = Task.Run(() => work(this), Stop);
        await ((Task)working).Quietly();
        lane.Release();
        _end = (Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(started));
        _result.SetFromTask(working);
    }

    /// <summary>Stops the work, and frees its result.</summary>
    public void Dispose()
    {
        _stop.Cancel();
        Free().Ignore();

        async Task Free() => (await Result as IDisposable)?.Dispose();
    }
}

/// <summary>Does each job once for all who ask, and one at a time. A small study does not wait for a large one.</summary>
/// <param name="mostKept">Beyond it, the one that was asked for longest ago is dropped.</param>
internal sealed class Jobs<T>(int mostKept) : IDisposable
{
    private const int MostInASmallStudy = 5_000;

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PartialLasts = TimeSpan.FromSeconds(20);

    private readonly Dictionary<string, Job<T>> _jobs = [];
    private readonly SemaphoreSlim _small = new(1);
    private readonly SemaphoreSlim _large = new(1);

    /// <param name="key">Differs whenever a final result could.</param>
    /// <param name="isFinal">False for a running study's, which is made again after a while.</param>
    /// <param name="scenarios">About how many it reads.</param>
    /// <param name="work">Runs later.</param>
    public Job<T> For(string key, bool isFinal, int scenarios, Func<Job<T>, Task<T>> work)
    {
        lock (_jobs)
        {
            if (_jobs.TryGetValue(key, out var job) && IsOutOfDate(job, isFinal))
            {
                Drop(key);
            }

            if (!_jobs.TryGetValue(key, out job))
            {
                if (_jobs.Count >= mostKept)
                {
                    Drop(_jobs.MinBy(each => each.Value.LastAsked).Key);
                }

                job = _jobs[key] = new Job<T>(scenarios);
                job.Run(scenarios <= MostInASmallStudy ? _small : _large, work).Ignore();
            }

            job.LastAsked = Stopwatch.GetTimestamp();
            return job;
        }
    }

    public void Dispose()
    {
        lock (_jobs)
        {
            _jobs.Keys.ToList().ForEach(Drop);
        }
    }

    private static bool IsOutOfDate(Job<T> job, bool isFinal)
    {
        if (job.Result.IsFaulted || job.Result.IsCanceled)
        {
            return job.IsOlderThan(RetryAfter);
        }

        return !isFinal && job.IsOlderThan(PartialLasts);
    }

    private void Drop(string key)
    {
        _jobs[key].Dispose();
        _jobs.Remove(key);
    }
}
