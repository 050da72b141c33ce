using Orleans.Storage;
using Portfolio.Core.Storage;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.DataSets;

[GenerateSerializer]
[Immutable]
[Alias("data-set-state")]
internal sealed record DataSetState([property: Id(0)] string[] Studies, [property: Id(1)] DataSetManifest? Manifest) : IVersioned
{
    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    public static Stored<DataSetState> In(Store store, string hash) => store.Open<DataSetState>("data-set", hash);

    public static Stored<Blob> Chunk(Store store, string hash, int number) => store.Open<Blob>("data-chunk", $"{hash}/{number}");
}

[GrainType("data-set")]
internal sealed class DataSetGrain(Store store) : Grain, IDataSetGrain
{
    private Stored<DataSetState> State => field ??= DataSetState.In(store, Hash);

    private string Hash => this.GetPrimaryKeyString();

    public async Task<bool> Claim(string studyId) =>
        (await State.Update(state => state?.Studies.Contains(studyId) == true ? state : new DataSetState([.. state?.Studies ?? [], studyId], state?.Manifest)))!.Manifest is not null;

    public async Task PutChunk(int number, Blob chunk)
    {
        await RequireClaim();
        await DataSetState.Chunk(store, Hash, number).Update(stored => stored ?? chunk);
    }

    public async Task Seal(DataSetManifest manifest)
    {
        await RequireClaim();
        await State.Update(state => (state ?? throw new InconsistentStateException("The data set is gone.")) with { Manifest = manifest });
    }

    public async Task<DataSetManifest?> Describe() => (await State.Get())?.Manifest;

    public async Task Release(string studyId)
    {
        // Unsealed first, so that a deletion that is cut short leaves a data set to be uploaded again, never a broken one.
        var state = await State.Update(stored => stored?.Studies.Where(id => id != studyId).ToArray() is { } others ? new DataSetState(others, others.Length > 0 ? stored.Manifest : null) : null);
        if (state is not { Studies: [] })
        {
            return;
        }

        var chunks = 0;
        while (await DataSetState.Chunk(store, Hash, chunks).Get() is not null)
        {
            chunks++;
        }

        // From the last, so that what remains at any moment can still be counted from the first.
        while (chunks > 0)
        {
            await DataSetState.Chunk(store, Hash, --chunks).Update(_ => null);
        }

        await State.Update(_ => null);
    }

    private async Task RequireClaim()
    {
        if (await State.Get() is not { Studies: [_, ..] })
        {
            throw new RefusedException("The study was deleted while its data was being uploaded.");
        }
    }
}
