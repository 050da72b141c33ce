using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Packs;

/// <summary>Gathers the pages that a silo finishes for each study, since a request for each would cost more than solving it.</summary>
/// <param name="objects">Where packs go.</param>
/// <param name="clock">For the time that a pack stays open.</param>
/// <param name="scheduler">Where packs are written: not on a calling grain's scheduler, since many grains wait for each.</param>
internal sealed class Packer(ObjectStore objects, TimeProvider clock, TaskScheduler scheduler)
{
    private const int EnoughBytes = 8 << 20;

    /// <summary>A silo of one worker then risks no more than between two checkpoints. One of many fills a pack sooner.</summary>
    private static readonly TimeSpan LongestOpen = TimeSpan.FromSeconds(1);

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly Dictionary<string, OpenPack> _open = [];

    public bool IsOn => objects.IsPresent;

    /// <summary>Returns once the page is in the object store. While that refuses it, it tells why and tries again, until it is stopped.</summary>
    public async Task<PackedPage> Add(string studyId, SealedPage page, Action<string> tell, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                return await Join(studyId, page);
            }
            catch (StorageException refusal)
            {
                tell(refusal.Message);
                await Task.Delay(Pause, clock, stop);
            }
        }
    }

    /// <summary>Writes a study's open pack now, as nothing more is about to join it.</summary>
    public void Hurry(string studyId)
    {
        OpenPack? pack;
        lock (_open)
        {
            _open.Remove(studyId, out pack);
        }

        pack?.Due.TrySetResult();
    }

    private async Task<PackedPage> Join(string studyId, SealedPage page)
    {
        OpenPack pack;
        int place;
        bool isFull;
        lock (_open)
        {
            pack = _open[studyId] = _open.GetValueOrDefault(studyId) ?? Open(studyId);
            place = pack.Pages.Count;
            pack.Pages.Add(page);
            pack.Bytes += page.Figures.Length + page.Weights.Length;
            isFull = (pack.Pages.Count == Pack.MostPages || pack.Bytes >= EnoughBytes) && _open.Remove(studyId);
        }

        if (isFull)
        {
            pack.Due.TrySetResult();
        }

        return (await pack.Written)[place];
    }

    private OpenPack Open(string studyId)
    {
        var pack = new OpenPack();
        pack.Written = new TaskFactory(scheduler).StartNew(() => WriteWhenDue(studyId, pack)).Unwrap();
        return pack;
    }

    private async Task<PackedPage[]> WriteWhenDue(string studyId, OpenPack pack)
    {
        await pack.Due.Task.WaitAsync(LongestOpen, clock).Quietly();
        lock (_open)
        {
            _ = _open.GetValueOrDefault(studyId) == pack && _open.Remove(studyId);
        }

        return await Pack.Write(objects, studyId, pack.Pages);
    }

    private sealed class OpenPack
    {
        public List<SealedPage> Pages { get; } = [];

        public long Bytes { get; set; }

        public TaskCompletionSource Due { get; } = new();

        public Task<PackedPage[]> Written { get; set; } = null!;
    }
}
