using Portfolio.Core.Rebalancing;
using Portfolio.Core.Studies;

namespace Portfolio.Grains.Scenarios;

/// <summary>The study that some work is charged to.</summary>
internal readonly record struct Claimant(string StudyId, Priority Priority);

/// <summary>A silo's threads for CPU work, shared by time. On the thread pool such work would starve Orleans' pings.</summary>
internal interface IWorkers
{
    /// <summary>How many are solving now, and how many there are.</summary>
    (int Busy, int All) Load => (0, 0);

    /// <summary>Runs the work with the thread's own rebalancer, unless it is cancelled while it waits.</summary>
    Task<T> Run<T>(Func<Rebalancer, T> work, Claimant claimant, CancellationToken cancellation);
}
