using Orleans.Concurrency;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

[GrainType("catalog")]
[StatelessWorker]
[Reentrant]
internal sealed class CatalogGrain(IGrainContext context, StudyIndex studies, Store store, IGrainFactory grains)
    : IGrainBase, ICatalogGrain
{
    private const int ReadsAtOnce = 256;

    public IGrainContext GrainContext => context;

    public Task Greet(int edition)
    {
        Edition.Of(edition).RefuseUnlessCurrent("This client");
        return Task.CompletedTask;
    }

    public Task<string?> Epoch() => store.Epoch();

    public Task<bool> Has(string studyId) => studies.Has(studyId);

    public async Task<ListedStudy[]> Statuses(string[]? studyIds)
    {
        var listed = new List<ListedStudy?>();
        foreach (var batch in (studyIds ?? await studies.Ids()).Chunk(ReadsAtOnce))
        {
            listed.AddRange(await Task.WhenAll(batch.Select(Listed)));
        }

        return [.. listed.OfType<ListedStudy>()];
    }

    public async Task<Deletion[]> Deletions() => (await Records.Deletions.In(store).Reread()).Value?.Latest ?? [];

    private async Task<ListedStudy?> Listed(string id)
    {
        try
        {
            var status = await AtRest(id) ?? await grains.GetGrain<IStudyGrain>(id).Status();
            return status is null ? null : new(id, status, status.Damage);
        }
        catch (DamageException damage)
        {
            return new(id, null, damage.Message);
        }
    }

    // Null when only its grain can tell: it is at work, or something is amiss.
    private async Task<StudyStatus?> AtRest(string id)
    {
        var (record, count) = (StudyState.In(store, id).Reread(), store.Read<Tally>(Tally.KeyOf(id)));
        await Task.WhenAll(record, count);
        if (record.Result.Value is not { } state || state.Phase.IsAtWork() || count.Result.IsDamaged)
        {
            return null;
        }

        var status = StudyStatusReader.AtRest(id, state, count.Result.Value ?? Tally.Empty, () => new Sweep(state.Plan()));
        return status.Phase == StudyPhase.Finished && status.Tally.Counted < status.Scenarios ? null : status;
    }
}
