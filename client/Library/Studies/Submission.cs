using System.Diagnostics;
using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>Stores a study, uploads what is missing or damaged of its data, and starts or resumes it.</summary>
internal sealed class Submission(Connection connection, LoadedStudy study, CancellationToken cancellation)
{
    private readonly StudyPlan _plan = study.Sweep.Plan;
    private readonly StudyHandle _handle = new(connection, study.Sweep.Plan.Id(), cancellation);

    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>Hears, before anything is changed, whether the cluster was already at work on it.</summary>
    public Action<bool> OnLooked { get; init; } = _ => { };

    /// <summary>The same for every upload to one store.</summary>
    public int ChunkBytes { get; init; } = DataSetTransfer.ChunkBytes;

    /// <summary>The store's throughout the submission, once that has run.</summary>
    public string? Epoch { get; private set; }

    public async Task<StudyHandle> Run()
    {
        // A trace takes its title from its first span.
        using var title = StartSpan($"study {_plan.Name}", Environment.GetEnvironmentVariable("TRACEPARENT"));
        using var span = StartSpan("submit study", title?.Id);
        try
        {
            return await SubmitPastFailovers(span?.Id);
        }
        catch (Exception failure)
        {
            span?.SetTag("error.type", failure.GetType().FullName).SetStatus(ActivityStatusCode.Error);
            throw;
        }
    }

    private Activity? StartSpan(string name, string? traceParent) => Instruments.StartSpan(name, traceParent)
        ?.With(Instruments.TagsOf(_handle.Id, _plan.Name, study.Card.Owner, _plan.Project))?.SetTag("user.name", connection.User);

    private async Task<StudyHandle> SubmitPastFailovers(string? traceParent)
    {
        Epoch = await Failovers.Epoch(connection, cancellation);
        while (true)
        {
            try
            {
                await Submit(traceParent);
            }
            catch (Exception failure) when (Failovers.MayExplain(failure))
            {
                if (await HasFailedOver())
                {
                    continue;
                }

                throw;
            }

            if (!await HasFailedOver())
            {
                return _handle;
            }
        }

        async Task<bool> HasFailedOver()
        {
            var before = Epoch;
            Epoch = await Failovers.Epoch(connection, cancellation);
            return Epoch != before;
        }
    }

    private async Task Submit(string? traceParent)
    {
        connection.Local?.Announce(new LiveRun(_handle.Id, 0));
        var listed = await StudyList.Stored(connection, [_handle.Id], cancellation);
        OnLooked(!connection.IsEmbedded && listed is [{ Status.Phase: StudyPhase.Running or StudyPhase.Retrying }]);
        await NameForerunners();
        if (_plan.Project is { } project)
        {
            var handle = new ProjectHandle(connection, project, cancellation);
            await handle.CheckPeriods(study, Warn);
            await handle.Join(_plan, Warn);
        }

        var grain = connection.Grains.GetGrain<IStudyGrain>(_handle.Id);
        Admission admission;
        while ((admission = await _handle.Call(Create)) == Admission.BeingDeleted)
        {
            await _handle.UntilDeleted();
        }

        if (admission == Admission.NeedsData && study.Markets.Count == 0)
        {
            throw new RunFailedException($"The data of study {_handle.Id} is not all stored. Run its file again, which uploads it.");
        }

        foreach (var (hash, market) in study.Markets)
        {
            var manifest = await StoreData(hash, market, wasStored: admission == Admission.HasData);
            connection.Local?.Offer(hash, market, manifest.Bytes);
        }

        await connection.Call(() => grain.Start(traceParent, connection.User), cancellation);

        Task<Admission> Create() => grain.Create(_plan.ToJson(), study.Card, connection.User);
    }

    // The studies that the same command made under an earlier release.
    private async Task NameForerunners()
    {
        var catalog = connection.Grains.GetGrain<ICatalogGrain>(0);
        var forerunners =
            from engine in Enumerable.Range(0, _plan.EngineVersion + 1)
            from plan in new[] { _plan, _plan with { Defaults = null, Budgets = null } }
            select plan with { EngineVersion = engine };
        foreach (var earlier in forerunners.DistinctBy(plan => plan.Id()).Where(plan => plan.Id() != _handle.Id))
        {
            if (await _handle.Call(() => catalog.Has(earlier.Id())) && await Stays(earlier.Id()))
            {
                var reason = earlier.EngineVersion == _plan.EngineVersion
                    ? "had other defaults"
                    : $"had engine version {earlier.EngineVersion}, whose periods must not be mixed with those of version {Engine.Version}";
                Warn($"The release that ran this as study {earlier.Id()} {reason}. So it runs again as study {_handle.Id}, "
                    + "and the earlier one stays until it is deleted.");
            }
        }
    }

    // A deletion that was interrupted is finished first.
    private async Task<bool> Stays(string studyId)
    {
        var earlier = new StudyHandle(connection, studyId, cancellation);
        if (await earlier.TryStatus() is var status && status is not { Phase: StudyPhase.Deleting })
        {
            return status is not null;
        }

        await earlier.UntilDeleted();
        return false;
    }

    private async Task<DataSetManifest> StoreData(string hash, Market market, bool wasStored)
    {
        var (data, isDamaged) = (connection.Grains.GetGrain<IDataSetGrain>(hash), false);
        var manifest = await DataSetTransfer.Upload(market, ChunkBytes, async (number, chunk) =>
        {
            if (!wasStored || !await _handle.Call(() => data.HasChunk(number, DataSetTransfer.DigestOf(chunk))))
            {
                await connection.Call(() => data.PutChunk(_handle.Id, number, chunk), cancellation);
                isDamaged = wasStored;
            }
        });
        await connection.Call(() => data.Seal(_handle.Id, manifest), cancellation);
        if (isDamaged)
        {
            Warn($"{DamageException.Damaged(StoredKeys.OfDataSet(hash)).Message} It has been stored again.");
        }

        return manifest;
    }
}
