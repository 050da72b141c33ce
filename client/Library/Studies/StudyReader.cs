using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>Reads a study's results as they stood at one moment, in order, a few at a time.</summary>
internal sealed class StudyReader : IStudySource
{
    private const int ScenariosInACall = 512;

    private readonly StudyHandle _study;
    private readonly StudyStatus _status;
    private readonly Dictionary<string, DataSetManifest> _manifests;
    private readonly DateOnly? _seal;

    private StudyReader(
        StudyHandle study, StudyStatus status, Sweep sweep, Dictionary<string, DataSetManifest> manifests, ProjectRecord? project)
    {
        (_study, _status, _manifests) = (study, status, manifests);
        _seal = project?.Unseals(status.Id) == true ? null : sweep.Plan.Seal();
        Basis = VerdictNotes.BasisOf([status], project);
        var dataSets = manifests.ToDictionary(data => data.Key, data => new DataIndex(data.Value.Dates, data.Value.AssetIds).Until(_seal));
        Outline = new StudyOutline(status.Id, sweep, dataSets)
        {
            Ended = status.Tally.Counted,
            IsSealed = _seal is not null,
            IsHoldOutSpent = _seal is null && project?.IsSpentFor(status.Id) == true,
        };
    }

    /// <summary>Nothing that it reads goes beyond a seal.</summary>
    public StudyOutline Outline { get; }

    /// <summary>See <see cref="VerdictNote.Basis"/>.</summary>
    public string Basis { get; }

    /// <summary>Those that this process has already read, by their hashes. Others are fetched when needed.</summary>
    public Dictionary<string, Market> Markets { get; } = [];

    /// <param name="study">Which.</param>
    /// <param name="project">Its project's record, if that has been read.</param>
    public static async Task<StudyReader> Open(StudyHandle study, ProjectRecord? project = null)
    {
        var (status, sweep) = (await study.Status(), await study.Sweep());
        if (status.Phase is StudyPhase.Deleting or StudyPhase.Retrying)
        {
            throw NoResults();
        }

        var manifests = await Describe(study, sweep.Plan);
        var missing = manifests.Keys.FirstOrDefault(hash => manifests[hash] is null);
        if (status.Damage is null && missing is null)
        {
            project ??= study.ProjectOf(status) is { } own ? await own.TryRead() : null;
            return new StudyReader(study, status, sweep, manifests!, project);
        }

        // What a deletion has taken is no damage.
        await RequireUnchanged(study, status);
        throw status.Damage is { } damage ? new DamageException(damage)
            : status.Tally.Counted == 0 ? NoResults()
            : DamageException.Missing(StoredKeys.OfDataSet(missing!));

        RunFailedException NoResults() => new($"Study {study.Id} has no results now: it is {Choices.NameOf(status.Phase)}.");
    }

    /// <summary>Throws if a study is deleted or counted again during the reading, so that what was read may not agree.</summary>
    public static async Task<T> Consistently<T>(IReadOnlyList<StudyReader> readers, Func<Task<T>> read)
    {
        T result;
        try
        {
            result = await read();
        }
        catch (DamageException)
        {
            // What a deletion has taken is no damage.
            await RequireAllUnchanged();
            throw;
        }

        await RequireAllUnchanged();
        return result;

        Task RequireAllUnchanged() => Task.WhenAll(readers.Select(reader => RequireUnchanged(reader._study, reader._status)));
    }

    public bool HasEnded(int scenario) => _status.Tally.Has(scenario);

    /// <summary>In order, a few at a time.</summary>
    public IAsyncEnumerable<ScenarioResult[]> ReadAll(bool withWeights) =>
        Batches(Enumerable.Range(0, _status.Tally.Frontier), withWeights);

    public IAsyncEnumerable<ScenarioResult> Read(IEnumerable<int> scenarios, bool withWeights) =>
        Batches(scenarios, withWeights).SelectMany(batch => batch);

    public async Task<Market> MarketWith(string hash)
    {
        var grain = _study.Connection.Grains.GetGrain<IDataSetGrain>(hash);
        Markets[hash] = Markets.GetValueOrDefault(hash)
            ?? await DataSetTransfer.Download(hash, _manifests[hash], number => _study.Call(() => grain.ReadChunk(number)));
        return Markets[hash].Until(_seal);
    }

    private static async Task<Dictionary<string, DataSetManifest?>> Describe(StudyHandle study, StudyPlan plan)
    {
        var manifests = new Dictionary<string, DataSetManifest?>();
        foreach (var hash in plan.DataHashes())
        {
            manifests[hash] = await study.Call(study.Connection.Grains.GetGrain<IDataSetGrain>(hash).Describe);
        }

        return manifests;
    }

    private static async Task RequireUnchanged(StudyHandle study, StudyStatus then)
    {
        var now = await study.TryStatus();
        if (now is null || now.Phase == StudyPhase.Deleting || (now.Submitted, now.Retries) != (then.Submitted, then.Retries))
        {
            throw RefusedException.ChangedWhileRead(study.Id);
        }
    }

    // Scenarios that are near each other, so that one call reads the outcomes of them all.
    private static IEnumerable<List<int>> Neighbours(IEnumerable<int> scenarios)
    {
        List<int> run = [];
        foreach (var scenario in scenarios)
        {
            if (run.Count > 0 && scenario - run[0] >= ScenariosInACall)
            {
                yield return run;
                run = [];
            }

            run.Add(scenario);
        }

        if (run.Count > 0)
        {
            yield return run;
        }
    }

    private IAsyncEnumerable<ScenarioResult[]> Batches(IEnumerable<int> scenarios, bool withWeights) =>
        new PeriodReader(_study, Outline, withWeights).Read(Ended(scenarios));

    private async IAsyncEnumerable<EndedScenario> Ended(IEnumerable<int> scenarios)
    {
        var report = _study.Connection.Grains.GetGrain<IReportGrain>(_study.Id);
        foreach (var run in Neighbours(scenarios.Where(_status.Tally.Has)))
        {
            var outcomes = await _study.Call(() => report.Read(run[0], run[^1] - run[0] + 1, _status.Tally));
            foreach (var scenario in run)
            {
                yield return new EndedScenario(scenario, outcomes[scenario - run[0]]!);
            }
        }
    }
}
