using Portfolio.Client.Connections;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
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

    /// <summary>Whether a study that was deleted counts as there, for the results that its project keeps.</summary>
    public bool SeesRetired { get; init; }

    /// <summary>Hears how many more of its scenarios have been read.</summary>
    public Action<int> OnRead { get; init; } = _ => { };

    public CancellationToken Cancellation => cancellation;

    public Task<T> Call<T>(Func<Task<T>> call) => connection.Call(call, cancellation);

    public async Task<StudyStatus?> TryStatus() => Seen(await Call(_grain.Status));

    public async Task<StudyStatus> Status() => await TryStatus() ?? throw Gone();

    /// <summary>Throws if its count is damaged.</summary>
    public async Task<StudyStatus> SoundStatus() =>
        await Status() is var status && status.Damage is { } damage ? throw new DamageException(damage) : status;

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

    public async Task FreeIfRetired()
    {
        await connection.Call(_grain.FreeIfRetired, cancellation);
        if ((await StudyList.Stored(connection, [id], cancellation)) is [{ Status.Phase: StudyPhase.Deleting }])
        {
            await UntilDeleted();
        }
    }

    /// <summary>Null for a study that has none.</summary>
    public ProjectHandle? ProjectOf(StudyStatus status) => status.Facts.Project is { } name ? new(connection, name, cancellation) : null;

    /// <summary>Its results, with nothing written.</summary>
    public Task<StudyResults> Judge() => Failovers.ReadPast(this, async () =>
    {
        var reader = await StudyReader.Open(this);
        return await StudyReader.Consistently([reader], () => StudyJudge.Judge(reader));
    });

    /// <inheritdoc cref="IStudyGrain.Recheck"/>
    public Task<bool> Recheck() => Call(_grain.Recheck);

    /// <summary>Null unless it has finished. It is worked out if it has not been.</summary>
    public async Task<VerdictNote?> VerdictInBrief(StudyStatus status)
    {
        if (status.Phase != StudyPhase.Finished)
        {
            return null;
        }

        var basis = VerdictNotes.BasisOf([status], ProjectOf(status) is { } project ? await project.TryRead() : null);
        return status.Verdict?.Basis == basis ? status.Verdict : await Note(VerdictNotes.Of(await Judge(), basis));
    }

    public async Task<VerdictNote> Note(VerdictNote verdict)
    {
        await VerdictNotes.Keep(connection, () => _grain.NoteVerdict(verdict));
        return verdict;
    }

    /// <summary>Someone else may have created it again by then.</summary>
    public Task UntilDeleted() => WatchWhile(status => status.Phase == StudyPhase.Deleting, _ => { });

    /// <summary>Follows it until it is no longer at work. Null when it has been deleted.</summary>
    public Task<StudyStatus?> Watch(Action<StudyStatus> show) => WatchWhile(status => status.IsAtWork, show);

    /// <summary>Up to the first after which it does not go on. They end sooner if it is deleted.</summary>
    public async IAsyncEnumerable<StudyStatus> Statuses(Func<StudyStatus, bool> goesOn)
    {
        long? troubledSince = null;
        while (Seen(await Call(_grain.Watch)) is { } status)
        {
            yield return status;
            if (!goesOn(status))
            {
                yield break;
            }

            troubledSince = status.Problem is null ? null : troubledSince ?? connection.Clock.GetTimestamp();
            if (troubledSince is { } since && (connection.IsEmbedded || connection.Clock.GetElapsedTime(since) > ClusterGrace))
            {
                var outlook = connection.IsEmbedded ? "mend the cause, then" : "the cluster keeps trying. Once the cause is mended,";
                throw new RunFailedException($"Study {id} in {connection.Place} is held up. {status.Problem} "
                    + $"Finished work is intact: {outlook} run the same command again.");
            }
        }
    }

    /// <summary>Unseals its project's held-out periods. False when it has nothing that is sealed.</summary>
    public async Task<bool> Reveal()
    {
        var plan = (await Sweep()).Plan;
        if (plan.Seal() is not null)
        {
            await new ProjectHandle(connection, plan.Project!, cancellation).Reveal(plan);
        }

        return plan.Seal() is not null;
    }

    public RunFailedException Gone() => new($"Study {id} has been deleted.");

    private StudyStatus? Seen(StudyStatus? status) => status?.Phase == StudyPhase.Retired && !SeesRetired ? null : status;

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
        StudyStatus? last = null;
        await foreach (var status in Statuses(goesOn))
        {
            show(last = status);
        }

        return last is not null && !goesOn(last) ? last : null;
    }
}
