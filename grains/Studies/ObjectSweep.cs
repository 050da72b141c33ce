using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>Deletes the objects that nothing points to, in the folders of all studies and data sets that have been deleted.</summary>
/// <remarks>So it also frees what a crash left, and packs that were kept for a study that shared them.</remarks>
internal sealed class ObjectSweep(Store store, ObjectStore objects, DataChunks chunks, StudyIndex studies, IGrainFactory grains)
{
    private const int ChecksAtOnce = 16;

    public async Task Run(CancellationToken stop)
    {
        if (objects.IsPresent)
        {
            await Sweep(Pack.Folder, HasReleasedItsScenarios, new PackUse(store, objects, studies, grains).IsUsed, stop);
            await Sweep(DataChunks.Folder, IsDeletedData, chunks.IsUsed, stop);
        }
    }

    // One that is still being deleted counts, or two deletions at once could each leave a shared pack to the other.
    private async Task<bool> HasReleasedItsScenarios(string studyId) =>
        await StudyState.In(store, studyId).Reread() is { Tag: null } or { Value: { Phase: StudyPhase.Deleting, Issued: 0 } };

    private async Task<bool> IsDeletedData(string hash) => await store.TagOf(DataSetState.In(store, hash).Key) is null;

    private async Task Sweep(string kind, Func<string, Task<bool>> isGone, Func<string, string, Task<bool>> isUsed, CancellationToken stop)
    {
        foreach (var owner in await objects.Folders(kind))
        {
            // Asked again after the listing, since an owner that has come back has objects whose pointers are on their way.
            if (await isGone(owner) && await objects.Objects($"{kind}/{owner}") is var names && await isGone(owner))
            {
                var unused = names.FindAll(IsLeftover);
                foreach (var batch in names.Except(unused).Chunk(ChecksAtOnce).ToList())
                {
                    stop.ThrowIfCancellationRequested();
                    var areUsed = await Task.WhenAll(batch.Select(name => isUsed(owner, name)));
                    unused.AddRange(batch.Where((_, place) => !areUsed[place]));
                }

                await objects.Delete($"{kind}/{owner}", unused);
            }
        }

        static bool IsLeftover(string name) => name.Contains('.', StringComparison.Ordinal);
    }
}
