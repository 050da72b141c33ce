using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Portfolio.Core.Rebalancing;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Studies;
using Portfolio.Grains.Supervision;
using Portfolio.Silo.Hosting;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>One life of a silo: the real services, on workers whose periods take simulated time.</summary>
internal sealed class SimulatedSilo : IWorkers
{
    public static readonly Serializer Serializer = new ServiceCollection().AddSerializer().BuildServiceProvider().GetRequiredService<Serializer>();

    [ThreadStatic]
    private static Rebalancer? s_rebalancer;

    private readonly SimulatedCluster _cluster;

    public SimulatedSilo(SimulatedCluster cluster, int number)
    {
        (_cluster, Process) = (cluster, new Timeline.Process(cluster.Timeline));
        Address = SiloAddress.New(IPAddress.Loopback, 1, number);
        var services = new ServiceCollection();
        _ = cluster.HasObjectStore ? services.AddSingleton<IObjectStore>(new FaultyObjects(cluster, this)) : services;
        Services = services.AddLogging()
            .AddSingleton<TimeProvider>(new WorkerClock(cluster.Timeline, this))
            .AddSingleton(Serializer).AddSingleton(cluster.Grains).AddSingleton<ISiloRoster>(cluster).AddSingleton<IWorkers>(this)
            .AddSingleton<IValueStore>(new FaultyValues(cluster, this))
            .AddSingleton(Proxy.Of<ILocalSiloDetails>((_, _) => Address))
            .AddGrainServices(SiloServices.DefaultCacheBytes, usesReminders: false, Process)
            .BuildServiceProvider();
        if (cluster.Replica is not null)
        {
            _ = Process.Start(() => Services.GetRequiredService<FailoverWatch>().Run(CancellationToken.None));
        }
    }

    public Timeline.Process Process { get; }

    public SiloAddress Address { get; }

    public IServiceProvider Services { get; }

    /// <summary>Completes when the others have noticed that it is dead.</summary>
    public TaskCompletionSource Missed { get; } = new();

    private bool IsSolving { get; set; }

    public async Task<T> Run<T>(Func<Rebalancer, T> work, Claimant claimant, CancellationToken cancellation)
    {
        await _cluster.Delay(20);
        _cluster.Slices++;
        IsSolving = true;
        var result = work(s_rebalancer ??= new Rebalancer());
        IsSolving = false;
        if (result is ScenarioRunner.Slice slice && slice.Periods.Exists(period => _cluster.IsFatal(Activation.CurrentKey, period)))
        {
            _cluster.Kill(this);
        }

        return result;
    }

    // Time passes while a worker looks at the clock, so scenarios take several slices and checkpoints.
    private sealed class WorkerClock(Timeline timeline, SimulatedSilo silo) : TimeProvider
    {
        public override long TimestampFrequency => timeline.TimestampFrequency;

        public override DateTimeOffset GetUtcNow() => timeline.GetUtcNow();

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            timeline.CreateTimer(callback, state, dueTime, period);

        public override long GetTimestamp()
        {
            timeline.Spend(silo.IsSolving ? silo._cluster.PeriodMilliseconds / 3 : 0);
            return timeline.GetTimestamp();
        }
    }
}
