using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>A stored study, as a command sees it.</summary>
internal sealed class StudyHandle(Connection connection, string id, CancellationToken cancellation)
{
    /// <summary>A cluster's store may be restarting, and gets this long before its trouble is the command's.</summary>
    private static readonly TimeSpan ClusterGrace = TimeSpan.FromSeconds(6);

    /// <summary>For another process to notice that its study is cancelled, and to save its work.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(30);

    private readonly IStudyGrain _grain = connection.Grains.GetGrain<IStudyGrain>(id);

    public string Id => id;

    public Connection Connection => connection;

    public static Task<string[]> AllIds(Connection connection, CancellationToken cancellation) =>
        connection.Call(connection.Grains.GetGrain<ICatalogGrain>(0).List, cancellation);

    /// <summary>By its id, or by enough of the start of it.</summary>
    public static async Task<StudyHandle> Find(Connection connection, string typed, CancellationToken cancellation)
    {
        var start = typed.Trim().ToLowerInvariant();
        var isWhole = await connection.Call(() => connection.Grains.GetGrain<ICatalogGrain>(0).Has(start), cancellation);
        var ids = isWhole ? [start] : await AllIds(connection, cancellation);
        return ids.Where(id => start.Length > 0 && id.StartsWith(start, StringComparison.Ordinal)).ToList() switch
        {
            [var id] => new StudyHandle(connection, id, cancellation),
            [] => throw new InputException($"There is no study {Text.Quote(typed)} in {connection.Place}. 'portfolio list' shows the ids."),
            var several => throw new InputException($"{Text.Quote(typed)} could be {Text.Sample(several)}."),
        };
    }

    public Task<T> Call<T>(Func<Task<T>> call) => connection.Call(call, cancellation);

    public Task<StudyStatus?> TryStatus() => Call(_grain.Status);

    public async Task<StudyStatus> Status() => await TryStatus() ?? throw Gone();

    public async Task<Sweep> Sweep() => new(PlanCodec.Read(await Call(_grain.PlanJson) ?? throw Gone()));

    /// <summary>How many scenarios would need no more work if the study were submitted with this sweep. It need not exist yet.</summary>
    public async Task<int> CountStored(Sweep submitted)
    {
        var (sweep, reader) = (await Resuming(submitted), connection.Grains.GetGrain<IResultReaderGrain>(0));
        var stored = 0;
        foreach (var ids in Enumerable.Range(0, sweep.ScenarioCount).Select(index => sweep.ScenarioAt(index).StoredId).Chunk(256))
        {
            stored += await Call(() => reader.CountEnded(ids));
        }

        return stored;
    }

    public async Task Cancel()
    {
        var (isCancelled, started) = (await Call(() => _grain.Cancel(connection.User)), connection.Clock.GetTimestamp());
        while (isCancelled && connection.Local?.Running()?.StudyId == id && connection.Clock.GetElapsedTime(started) < LongestStop)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(100), connection.Clock, cancellation);
        }
    }

    public async Task Delete()
    {
        await connection.Call(() => _grain.Delete(connection.User), cancellation);
        await UntilDeleted();
    }

    /// <summary>Someone else may have created it again by then.</summary>
    public Task UntilDeleted() => WatchWhile(status => status.Phase == StudyPhase.Deleting, _ => { });

    /// <summary>Follows it until it is no longer at work. Null when it has been deleted.</summary>
    public Task<StudyStatus?> Watch(Action<StudyStatus> show) => WatchWhile(status => status.IsAtWork, show);

    public RunFailedException Gone() => new($"Study {id} has been deleted.");

    private async Task<Sweep> Resuming(Sweep submitted)
    {
        try
        {
            return await Call(_grain.PlanJson) is { } stored ? new(submitted.Plan.Resuming(PlanCodec.Read(stored))) : submitted;
        }
        catch (DamageException)
        {
            // A run would store the record again.
            return submitted;
        }
    }

    private async Task<StudyStatus?> WatchWhile(Func<StudyStatus, bool> goesOn, Action<StudyStatus> show)
    {
        long? troubledSince = null;
        while (await Call(_grain.Watch) is { } status)
        {
            show(status);
            if (!goesOn(status))
            {
                return status;
            }

            troubledSince = status.Problem is null ? null : troubledSince ?? connection.Clock.GetTimestamp();
            if (troubledSince is { } since && (connection.IsEmbedded || connection.Clock.GetElapsedTime(since) > ClusterGrace))
            {
                var outlook = connection.IsEmbedded ? "mend the cause, then" : "the cluster keeps trying. Once the cause is mended,";
                throw new RunFailedException(
                    $"Study {id} in {connection.Place} is held up. {status.Problem} Finished work is intact: {outlook} run the same command again.");
            }
        }

        return null;
    }
}
