using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.DataSets;

/// <summary>Not reentrant, so no claim can fall between finding a data set unused and deleting it.</summary>
[GrainType("data-set")]
internal sealed class DataSetGrain(IGrainContext context, Store store, DataChunks chunks, StudyIndex studies) : IGrainBase, IDataSetGrain
{
    public IGrainContext GrainContext => context;

    private Stored<DataSetState> State => field ??= DataSetState.In(store, Hash);

    private string Hash => this.GetPrimaryKeyString();

    public async Task<bool> Claim(string studyId)
    {
        await State.Reread();
        await State.Mend(new DataSetState([], null));
        var state = await State.Update(stored =>
            stored?.Studies.Contains(studyId) == true ? stored : new DataSetState([.. stored?.Studies ?? [], studyId], stored?.Manifest));
        return state!.Manifest is not null;
    }

    public async Task<bool> HasChunk(int number, ulong digest)
    {
        try
        {
            return DataSetTransfer.DigestOf(await ReadChunk(number)) == digest;
        }
        catch (DamageException)
        {
            return false;
        }
    }

    public async Task PutChunk(string studyId, int number, Blob chunk)
    {
        await RequireUpload(studyId, chunksSoFar: number);
        // Each write would leave another object, and a call may be repeated.
        await (await HasChunk(number, DataSetTransfer.DigestOf(chunk)) ? Task.CompletedTask : chunks.Put(Hash, number, chunk));
    }

    public async Task Seal(string studyId, DataSetManifest manifest)
    {
        await RequireUpload(studyId, manifest.Chunks);
        await State.Update(state =>
            state is null ? throw Deleted() : manifest.IsSameAs(state.Manifest) ? state : state with { Manifest = manifest });
    }

    public async Task<DataSetManifest?> Describe()
    {
        // Another process on the same state folder may have stored it since.
        await State.Reread();
        return (await State.Get())?.Manifest;
    }

    public Task<Blob> ReadChunk(int number) => chunks.Read(Hash, number);

    public async Task Release(string studyId)
    {
        await State.Reread();
        await State.Mend(new DataSetState([studyId], null));
        var state = await State.Get();
        // Claims may have been lost to damage, so the plans have the last word.
        var others = state?.Studies.Where(id => id != studyId).ToArray() is [_, ..] claimed ? claimed : await studies.UsingData(Hash);
        if (others.Length > 0)
        {
            await State.Update(_ => new DataSetState(others, state?.Manifest), Purpose.Upkeep);
            return;
        }

        var stored = new Stack<(string Key, string? Tag)>();
        while (Chunk(stored.Count).Key is var key && await store.TagOf(key) is var tag && (tag is not null || stored.Count < state?.Manifest?.Chunks))
        {
            stored.Push((key, tag));
        }

        // Unsealed first, so that a deletion that is cut short leaves a data set to be uploaded again, never a broken one.
        await State.Update(_ => new DataSetState([studyId], null), Purpose.Upkeep);
        // From the last, so that the rest can be found. By the tags from before, so that a new upload is left alone.
        foreach (var (key, tag) in stored)
        {
            await store.Delete(key, tag);
        }

        await State.Update(_ => null);
    }

    private static RefusedException Deleted() => new("The study was deleted while its data was being uploaded.");

    private Stored<Blob> Chunk(int number) => DataSetState.Chunk(store, Hash, number);

    // Chunks come in order and go in reverse, so the last vouches for those before it.
    private async Task RequireUpload(string studyId, int chunksSoFar)
    {
        var isClaimed = (await State.Get())?.Studies.Contains(studyId) == true;
        if (!isClaimed || (chunksSoFar > 0 && await store.TagOf(Chunk(chunksSoFar - 1).Key) is null))
        {
            throw Deleted();
        }
    }
}
