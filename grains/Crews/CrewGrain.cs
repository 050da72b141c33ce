using Orleans.Concurrency;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Crews;

/// <summary>Owns at most one <see cref="Crew"/>, and stores nothing: the next orders say again all that it lost.</summary>
[GrainType("crew")]
[Reentrant]
[CrewPlacement]
internal sealed class CrewGrain(
    IGrainContext context, IGrainFactory grains, Store store, Packer packer, ILocalSiloDetails silo, TimeProvider clock)
    : IGrainBase, ICrewGrain
{
    public static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(200);

    /// <summary>How long the work goes on after the last orders.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(3);

    private readonly Turns _turns = new();
    private (long Pass, Crew Crew, BackgroundLoop Loop)? _work;

    public IGrainContext GrainContext => context;

    public async Task<CrewReport> Exchange(CrewOrders orders)
    {
        var (crew, loop) = await _turns.Take(() => Accept(orders));
        await loop.WaitFor(LongestWait, thenStopAfter: Lease, orUntil: crew.RunsLow);
        return crew.Report();
    }

    public Task Stop() => _turns.Take(async () =>
    {
        await StopWork();
        this.DeactivateOnIdle();
    });

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token) => StopWork();

    private Task StopWork() => _work?.Loop.Stop() ?? Task.CompletedTask;

    private async Task<(Crew, BackgroundLoop)> Accept(CrewOrders orders)
    {
        if (_work is not { Loop.IsOver: false } work || work.Pass != orders.Pass)
        {
            await StopWork();
            // Orders that were held up on their way must not bring back what a deletion has freed.
            var state = (await StudyState.In(store, orders.StudyId).Reread()).Value is { Phase: StudyPhase.Running } running
                ? running
                : throw new OperationCanceledException("The study is not running.");
            var calls = new ScenarioCalls(grains, store, orders.StudyId, state, silo.SiloAddress, clock);
            var crew = new Crew(calls, orders.Workers, () => packer.Hurry(orders.StudyId), clock);
            _work = work = (orders.Pass, crew, new BackgroundLoop(crew.Run, clock));
        }

        await work.Crew.Take(orders);
        return (work.Crew, work.Loop);
    }
}
