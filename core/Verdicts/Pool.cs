using System.Text.Json;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>A study of a project, and which of its scenarios have ended.</summary>
internal sealed record PoolMember(StudyOutline Study, Func<int, bool> HasEnded, bool IsAtWork);

/// <summary>Several studies as one: each distinct configuration once, with its seeds pooled. Stresses are no trials.</summary>
internal sealed class Pool
{
    /// <summary>Configurations times all the seeds that any of them has.</summary>
    private const int MostCells = 100_000_000;

    /// <summary>While trials differ in so few settings, each is shown with all of them, defaults too.</summary>
    private const int MostSpelledOut = 4;

    private readonly IReadOnlyList<PoolMember> _members;

    /// <summary>By what makes two the same, in the order in which they were first tried.</summary>
    private readonly OrderedDictionary<string, Trial> _trials = [];

    private readonly long[] _seeds;
    private int _pending;

    /// <param name="project">Its name.</param>
    /// <param name="members">In the order in which they joined.</param>
    public Pool(string project, IReadOnlyList<PoolMember> members)
    {
        _members = members;
        foreach (var (number, member) in members.Index())
        {
            Add(number, member);
        }

        var seeds = members.Select(member => SeedsOf(member.Study.Plan)).ToList();
        _seeds = seeds is [var first, ..] && seeds.TrueForAll(first.SequenceEqual)
            ? first
            : [.. seeds.SelectMany(own => own).Distinct().Order()];
        if ((long)_trials.Count * _seeds.Length > MostCells)
        {
            throw new InputException($"The project has {_trials.Count:N0} configurations and {_seeds.Length:N0} seeds: too many to pool.");
        }

        Outline = _trials.Count > 0
            ? Joined(project)
            : throw new InputException($"No trial of the project {Text.Quote(project)} has ended.");
    }

    public StudyOutline Outline { get; }

    /// <summary>Which member has one of its scenarios, and under which number. Null if none has.</summary>
    public (int Member, int Scenario)? SourceOf(int scenario) =>
        _trials.GetAt(scenario / _seeds.Length).Value.Sources.TryGetValue(_seeds[scenario % _seeds.Length], out var source) ? source : null;

    /// <summary>A member's result as the pool's own.</summary>
    public ScenarioResult Adopt(int scenario, ScenarioResult result)
    {
        var own = result.Scenario with { Settings = Outline.Sweep.Configuration(scenario / _seeds.Length) };
        var adopted = new ScenarioResult(Outline, scenario, own, result.Stored, result.Failure, result.Periods);
        return Outline.IsSealed ? adopted.CutToItsDates() : adopted;
    }

    private static long[] SeedsOf(StudyPlan plan) => [.. Enumerable.Range(0, plan.Seeds.Count).Select(plan.Seeds.At)];

    // A study stores its data with the columns that any of its configurations names. Only this one's own count here.
    private static string DataOf(StudyPlan plan, StrategySettings settings)
    {
        var named = TermCatalog.ColumnsOf(settings).Select(need => need.Name).ToList();
        var used = plan.Labels![settings.Data].Parts!.Where(part =>
            part.Key.Length == 0 || named.Exists(name => name == part.Key || name.StartsWith($"{part.Key}.", StringComparison.Ordinal)));
        return string.Join(' ', used.Select(part => part.Value).Order(StringComparer.Ordinal));
    }

    private void Add(int number, PoolMember member)
    {
        var (study, holdings) = (member.Study, JsonSerializer.Serialize(member.Study.Plan.Holdings));
        for (var configuration = 0; configuration < study.Sweep.ConfigurationCount; configuration++)
        {
            var ended = study.ScenariosOf(configuration).Where(member.HasEnded).ToList();
            _pending += member.IsAtWork ? study.Seeds - ended.Count : 0;
            if (ended is [])
            {
                continue;
            }

            var settings = study.Sweep.Configuration(configuration);
            var values = new SettingValues(Baseline.ChangesIn(settings));
            var key = $"{DataOf(study.Plan, settings)} {holdings} {values}";
            _trials.TryAdd(key, new(values, study.Plan.HashOfData(settings.Data), study.Plan.Labels![settings.Data]));
            ended.ForEach(scenario => _trials[key].Sources.TryAdd(study.Plan.Seeds.At(scenario % study.Seeds), (number, scenario)));
        }
    }

    private StudyOutline Joined(string project)
    {
        var (first, trials) = (_members[0].Study.Plan, _trials.Values.ToList());
        var dataSets = trials.DistinctBy(trial => trial.DataHash).ToList();
        var shared = trials.Select(trial => trial.Settings.AsEnumerable()).Aggregate((common, own) => [.. common.Intersect(own)]).ToList();
        var differing = trials.SelectMany(trial => trial.Settings.Except(shared), (_, pair) => pair.Key).Distinct().ToList();
        var plan = new StudyPlan
        {
            Name = project,
            Project = project,
            DataHash = trials[0].DataHash,
            PeriodCount = _members.Max(member => member.Study.Plan.PeriodCount),
            Settings = new(shared),
            Axes = trials.Count == 1 ? [] : [new Axis("trial", [.. trials.Select(PointOf)])],
            Seeds = new(_seeds.Length, _seeds),
            Holdings = first.Holdings,
            DataSets = dataSets.Count == 1 ? null : dataSets.ToDictionary(NameOfData, trial => new PlannedData(trial.DataHash, [])),
            Labels = dataSets.ToDictionary(NameOfData, trial => trial.Label),
            DataWarnings = [.. _members.SelectMany(member => member.Study.Plan.DataWarnings ?? []).Distinct()],
            HoldOut = first.HoldOut,
            JudgedUntil = _members.Min(member => member.Study.Plan.JudgedUntil),
            RankBy = first.RankBy,
        };
        var isSealed = _members.Any(member => member.Study.IsSealed);
        var dates = _members.SelectMany(member => member.Study.DataByHash).DistinctBy(data => data.Key)
            .ToDictionary(data => data.Key, data => data.Value.Until(isSealed ? plan.Seal() : null));
        var stopped = _members.Where(member => !member.IsAtWork && member.Study.IsPartial).Select(member => member.Study.Id);
        var ended = trials.Sum(trial => trial.Sources.Count);
        return new StudyOutline(project, new Sweep(plan), dates)
        {
            Ended = ended,
            IsSealed = isSealed,
            IsHoldOutSpent = _members.Any(member => member.Study.IsHoldOutSpent),
            Pool = new(ended + _pending, IsGrowing: _pending > 0, [.. stopped]),
        };

        string NameOfData(Trial trial) => dataSets.Count == 1 ? "" : trial.DataHash[..8];

        SettingValues PointOf(Trial trial)
        {
            var point = new SettingValues(trial.Settings.Except(shared));
            foreach (var name in differing.Count <= MostSpelledOut ? differing.Except([Baseline.Iterations]) : [])
            {
                point.TryAdd(name, SettingCatalog.Find(name).Spell(Baseline.Settings));
            }

            return dataSets.Count == 1 ? point : new(point) { [RunSettings.Data.Name] = NameOfData(trial) };
        }
    }

    private sealed record Trial(SettingValues Settings, string DataHash, DataLabel Label)
    {
        /// <summary>By seed.</summary>
        public Dictionary<long, (int Member, int Scenario)> Sources { get; } = [];
    }
}
