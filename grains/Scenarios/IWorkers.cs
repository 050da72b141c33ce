using Portfolio.Core.Rebalancing;

namespace Portfolio.Grains.Scenarios;

/// <summary>A silo's threads for CPU work, first come first served. On the thread pool such work would starve Orleans' pings.</summary>
internal interface IWorkers
{
    /// <summary>Runs the work with the thread's own rebalancer, unless it is cancelled while it waits.</summary>
    Task<T> Run<T>(Func<Rebalancer, T> work, CancellationToken cancellation);
}
