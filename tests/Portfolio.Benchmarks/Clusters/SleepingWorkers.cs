using Portfolio.Core.Backtests;
using Portfolio.Core.Rebalancing;
using Portfolio.Grains.Scenarios;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>Workers that sleep, and then give every scenario the same periods. All else in the silo is real.</summary>
internal sealed class SleepingWorkers(int count, List<PeriodResult> periods) : IWorkers
{
    private readonly Timetable _timetable = new(count);

    public async Task<T> Run<T>(Func<Rebalancer, T> work, Claimant claimant, CancellationToken cancellation)
    {
        var wait = _timetable.Book() - _timetable.Now;
        await Task.Delay((int)Math.Max(0, Math.Ceiling(wait.TotalMilliseconds)), cancellation);
        return (T)(object)new ScenarioRunner.Slice(periods, Timetable.EachScenario, null);
    }
}
