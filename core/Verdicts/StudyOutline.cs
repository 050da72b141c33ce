using Portfolio.Core.Studies;

namespace Portfolio.Core.Verdicts;

/// <summary>The dates and assets of a data set, which results refer to by number.</summary>
internal sealed record DataIndex(DateOnly[] Dates, string[] AssetIds)
{
    public DataIndex Until(DateOnly? last) => this with { Dates = Array.FindAll(Dates, date => !(date > last)) };
}

/// <param name="Scenarios">How many distinct ones have ended or are on their way.</param>
/// <param name="IsGrowing">Whether one of its studies is at work.</param>
/// <param name="Stopped">The ids of those that are neither at work nor finished.</param>
internal sealed record PoolState(int Scenarios, bool IsGrowing, string[] Stopped);

/// <summary>What is known of a study before any result is read.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Sweep">Its scenarios.</param>
/// <param name="DataByHash">Its data sets, with those of its stresses.</param>
internal sealed record StudyOutline(string Id, Sweep Sweep, IReadOnlyDictionary<string, DataIndex> DataByHash)
{
    /// <summary>By the names on its data axis, or under the empty name.</summary>
    public IReadOnlyDictionary<string, DataIndex> DataSets { get; } =
        Sweep.Plan.DataNames().ToDictionary(name => name, name => DataByHash[Sweep.Plan.HashOfData(name)]);

    public JudgedPeriods Judged { get; } = JudgedPeriods.Of(Sweep, name => DataByHash[Sweep.Plan.HashOfData(name)].Dates);

    /// <summary>The plain study that each stress makes of it. Its count is that of the whole.</summary>
    public IReadOnlyList<StudyOutline> Stressed => field ??= [.. Sweep.Stressed.Select(Outline)];

    /// <summary>How many scenarios have completed or failed.</summary>
    public required int Ended { get; init; }

    /// <summary>Whether its data and its scenarios are cut at the hold-out, since its project has not been revealed.</summary>
    public bool IsSealed { get; init; }

    /// <summary>Whether it was submitted after its project had seen the held-out periods.</summary>
    public bool IsHoldOutSpent { get; init; }

    /// <summary>Null unless it stands for the studies of a project together.</summary>
    public PoolState? Pool { get; init; }

    public StudyPlan Plan => Sweep.Plan;

    public int Seeds => Plan.Seeds.Count;

    public bool IsPartial => Pool?.IsGrowing ?? Ended < Sweep.ScenarioCount;

    /// <summary>A pool has no scenario for a seed that a configuration was never given.</summary>
    public int Scenarios => Pool?.Scenarios ?? Sweep.ScenarioCount;

    /// <summary>Among the judged periods, the first of each year after the first.</summary>
    public int[] YearStarts => field ??= FindYearStarts();

    /// <summary>Whether a configuration is ranked, and counts against the winner.</summary>
    public bool IsTrial(int configuration) => Judged.Periods is [_, ..] && !Sweep.IsPlacebo(configuration);

    public string[] FactorNames(string data) => Plan.Labels?[data].Factors ?? [];

    public IEnumerable<int> ScenariosOf(int configuration) => Enumerable.Range(configuration * Seeds, Seeds);

    /// <summary>Itself or one of <see cref="Stressed"/>, and a scenario's number there.</summary>
    public (StudyOutline Study, int Index) Locate(int scenario)
    {
        var (pass, index) = Math.DivRem(scenario, Sweep.UnstressedCount);
        return (pass == 0 ? this : Stressed[pass - 1], index);
    }

    private StudyOutline Outline(Sweep stressed) => new(Id, stressed, DataByHash) { Ended = Ended };

    private int[] FindYearStarts()
    {
        var length = Math.Max(1, (int)Math.Round(Sweep.Configuration(0).PeriodsPerYear!.Value));
        return [.. Enumerable.Range(0, Judged.Testable).Where(period => period > 0 && period % length == 0)];
    }
}
