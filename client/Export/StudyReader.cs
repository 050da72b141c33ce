using Portfolio.Client.Studies;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Grains;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Storage;

namespace Portfolio.Client.Export;

/// <summary>Reads a study's results as they stood at one moment, in order, a few at a time.</summary>
internal sealed class StudyReader
{
    private const int ScenariosInACall = 512;

    private readonly StudyHandle _study;
    private readonly IReportGrain _report;

    private StudyReader(StudyHandle study, StudyStatus status, Sweep sweep, Dictionary<string, DataSetManifest> manifests)
    {
        (_study, Status, Sweep, Manifests) = (study, status, sweep, manifests);
        Judged = JudgedPeriods.Of(sweep, name => manifests[name].Dates);
        _report = study.Connection.Grains.GetGrain<IReportGrain>(study.Id);
    }

    public StudyStatus Status { get; }

    public Sweep Sweep { get; }

    /// <summary>By the names on its data axis, or under the empty name.</summary>
    public Dictionary<string, DataSetManifest> Manifests { get; }

    public JudgedPeriods Judged { get; }

    public int Seeds => Sweep.Plan.Seeds.Count;

    public bool IsPartial => Status.Tally.Counted < Status.Scenarios;

    /// <summary>How many configurations have been reached. No later one has a result.</summary>
    public int Configurations => (Status.Tally.Frontier + Seeds - 1) / Seeds;

    public static async Task<StudyReader> Open(StudyHandle study)
    {
        var (status, sweep) = (await study.Status(), await study.Sweep());
        if (status.Phase is StudyPhase.Deleting or StudyPhase.Retrying)
        {
            throw NoResults();
        }

        var manifests = await Describe(study, sweep.Plan);
        var missing = manifests.Keys.FirstOrDefault(name => manifests[name] is null);
        if (status.Damage is null && missing is null)
        {
            return new StudyReader(study, status, sweep, manifests!);
        }

        // What a deletion has taken is no damage.
        await RequireUnchanged(study, status);
        throw status.Damage is { } damage ? new DamageException(damage)
            : status.Tally.Counted == 0 ? NoResults()
            : DamageException.Missing($"{DataSetState.Kind}/{sweep.Plan.HashOfData(missing!)}");

        RunFailedException NoResults() => new($"Study {study.Id} has no results now: it is {Choices.NameOf(status.Phase)}.");
    }

    /// <summary>Whether a configuration is ranked, and counts against the winner.</summary>
    public bool IsTrial(int configuration) => Judged.Periods is [_, ..] && !Sweep.IsPlacebo(configuration);

    /// <summary>Throws if the study has been deleted or counted again since it was opened, so that what was read may not agree.</summary>
    public Task RequireUnchanged() => RequireUnchanged(_study, Status);

    public IAsyncEnumerable<ConfigurationScore> Scores() => InRanges(_report.Score);

    public IAsyncEnumerable<SeedStatistics> Statistics(int? best, int comparisons) => InRanges(async range => StatisticsCodec.Read(await _report.Aggregate(range, best, comparisons)));

    /// <summary>The ended scenarios of consecutive configurations.</summary>
    public IAsyncEnumerable<ScenarioResult> Scenarios(int firstConfiguration, int count, Func<int, bool> needsWeights) =>
        new PeriodReader(_study, this, needsWeights).Read(Ended(firstConfiguration * Seeds, (firstConfiguration + count) * Seeds));

    private static async Task<Dictionary<string, DataSetManifest?>> Describe(StudyHandle study, StudyPlan plan)
    {
        var manifests = new Dictionary<string, DataSetManifest?>();
        foreach (var name in plan.DataSets?.Keys.AsEnumerable() ?? [""])
        {
            manifests[name] = await study.Call(study.Connection.Grains.GetGrain<IDataSetGrain>(plan.HashOfData(name)).Describe);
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

    private async IAsyncEnumerable<T> InRanges<T>(Func<ConfigurationRange, Task<T[]>> read)
    {
        for (int first = 0, step = Math.Max(1, ScenariosInACall / Seeds); first < Configurations; first += step)
        {
            var range =
                new ConfigurationRange(first, Math.Min(step, Configurations - first), Seeds, Status.Tally) { RankBy = Sweep.Plan.RankBy };
            foreach (var item in await _study.Call(() => read(range)))
            {
                yield return item;
            }
        }
    }

    private async IAsyncEnumerable<EndedScenario> Ended(int start, int end)
    {
        for (var first = start; first < end; first += ScenariosInACall)
        {
            var outcomes = await _study.Call(() => _report.Read(first, Math.Min(ScenariosInACall, end - first), Status.Tally));
            foreach (var (offset, outcome) in outcomes.Index().Where(each => each.Item is not null))
            {
                yield return new EndedScenario(first + offset, outcome!);
            }
        }
    }
}
