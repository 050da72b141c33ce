using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>Has studies check themselves whenever the store may have lost its last writes. Every silo of a cluster runs one.</summary>
internal sealed class FailoverWatch(Store store, IGrainFactory grains, TimeProvider clock)
{
    private const int StudiesAtOnce = 64;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(500);

    /// <summary>Far more than a replica may be behind and still be promoted. An earlier study waits until a read finds a gap.</summary>
    private static readonly TimeSpan Recent = TimeSpan.FromHours(1);

    public async Task Run(CancellationToken stop)
    {
        string? swept = null;
        while (!stop.IsCancellationRequested)
        {
            await Look().Quietly();
            await Task.Delay(LookInterval, clock, stop).Quietly();
        }

        async Task Look()
        {
            if (await store.Epoch() is var epoch && epoch != swept)
            {
                await Sweep(afresh: swept is not null);
                swept = epoch;
            }
        }
    }

    private async Task Sweep(bool afresh)
    {
        var studies = new List<(string Id, StudyPhase? Phase, DateTimeOffset? Finished)>();
        foreach (var ids in (await store.StudyIds(afresh)).Chunk(StudiesAtOnce))
        {
            var records = await Task.WhenAll(ids.Select(id => StudyState.In(store, id).Reread()));
            studies.AddRange(ids.Zip(records, (id, found) => (id, found.Value?.Phase, found.Value?.Finished)));
        }

        // By the latest study and not by the clock, since no silo may have been running at the failover.
        var earliest = studies.Max(study => study.Finished) - Recent;
        var atRisk = studies.Where(study => study.Phase?.IsAtWork() == true || study.Finished >= earliest);
        foreach (var batch in atRisk.Chunk(StudiesAtOnce))
        {
            await Task.WhenAll(batch.Select(study => grains.GetGrain<IStudyGrain>(study.Id).Recheck()));
        }
    }
}
