using System.Collections.Concurrent;
using Portfolio.Core.Rebalancing;
using Portfolio.Grains.Scenarios;

namespace Portfolio.Silo.Workers;

/// <summary>One thread for each worker, taking slices from one queue.</summary>
internal sealed class WorkerPool : IWorkers, IDisposable
{
    private readonly BlockingCollection<Action<Rebalancer>> _queue = [];

    public WorkerPool(int count)
    {
        for (var number = 0; number < count; number++)
        {
            // In the background, so that a period of minutes cannot keep a stopped process alive.
            new Thread(Work) { IsBackground = true, Name = $"worker {number}" }.UnsafeStart();
        }
    }

    public Task<T> Run<T>(Func<Rebalancer, T> work, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        _queue.Add(
            rebalancer =>
            {
                try
                {
                    _ = cancellation.IsCancellationRequested ? result.TrySetCanceled(cancellation) : result.TrySetResult(work(rebalancer));
                }
                catch (Exception failure)
                {
                    result.SetException(failure);
                }
            },
            cancellation);
        return result.Task;
    }

    public void Dispose() => _queue.CompleteAdding();

    private void Work()
    {
        var rebalancer = new Rebalancer();
        foreach (var slice in _queue.GetConsumingEnumerable())
        {
            slice(rebalancer);
        }
    }
}
