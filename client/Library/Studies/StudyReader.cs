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
    private readonly Dictionary<string, Market> _marketsByHash;

    private StudyReader(
        StudyHandle study,
        StudyStatus status,
        Sweep sweep,
        Dictionary<string, DataSetManifest> manifests,
        Dictionary<string, Market> markets)
    {
        (_study, _status, _manifests, _marketsByHash) = (study, status, manifests, markets);
        var dataSets = manifests.ToDictionary(data => data.Key, data => new DataIndex(data.Value.Dates, data.Value.AssetIds));
        Outline = new StudyOutline(status.Id, sweep, dataSets)
        {
            Ended = status.Tally.Counted,
            Failed = status.Tally.Failed,
            PeriodsByStatus = status.Tally.PeriodsByStatus,
        };
    }

    public StudyOutline Outline { get; }

    /// <param name="study">Which.</param>
    /// <param name="markets">Those that this process has already read, by their hashes. Others are fetched when needed.</param>
    public static async Task<StudyReader> Open(StudyHandle study, IReadOnlyDictionary<string, Market> markets)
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
            return new StudyReader(study, status, sweep, manifests!, new(markets));
        }

        // What a deletion has taken is no damage.
        await RequireUnchanged(study, status);
        throw status.Damage is { } damage ? new DamageException(damage)
            : status.Tally.Counted == 0 ? NoResults()
            : DamageException.Missing(StoredKeys.OfDataSet(missing!));

        RunFailedException NoResults() => new($"Study {study.Id} has no results now: it is {Choices.NameOf(status.Phase)}.");
    }

    /// <summary>Throws if the study has been deleted or counted again since it was opened, so that what was read may not agree.</summary>
    public Task RequireUnchanged() => RequireUnchanged(_study, _status);

    /// <summary>In order, a few at a time.</summary>
    public IAsyncEnumerable<ScenarioResult[]> ReadAll(bool withWeights) =>
        Batches(Enumerable.Range(0, _status.Tally.Frontier), withWeights);

    public IAsyncEnumerable<ScenarioResult> Read(IEnumerable<int> scenarios, bool withWeights) =>
        Batches(scenarios, withWeights).SelectMany(batch => batch);

    public async Task<Market> MarketWith(string hash)
    {
        var grain = _study.Connection.Grains.GetGrain<IDataSetGrain>(hash);
        return _marketsByHash[hash] = _marketsByHash.GetValueOrDefault(hash)
            ?? await DataSetTransfer.Download(hash, _manifests[hash], number => _study.Call(() => grain.ReadChunk(number)));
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
