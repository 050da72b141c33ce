using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;

namespace Portfolio.Grains.Contracts;

/// <summary>The little of a plan that a list needs, so that a thousand plans need not be expanded for it.</summary>
[GenerateSerializer]
[Immutable]
[Alias("study-facts")]
internal sealed record StudyFacts(
    [property: Id(0)] string Name,
    [property: Id(1)] string? Project,
    [property: Id(2)] string[] Data,
    [property: Id(3)] int Scenarios,
    [property: Id(4)] int EngineVersion,
    [property: Id(5)] string RankBy)
{
    /// <summary>Of a study that has lost its plan.</summary>
    public static readonly StudyFacts Unknown = new("", null, [], 0, 0, "");

    public static StudyFacts Of(Sweep sweep)
    {
        var plan = sweep.Plan;
        string[] data = [.. plan.DataNames().Select(name => plan.Labels?[name].Name ?? plan.HashOfData(name))];
        return new(plan.Name, plan.Project, data, sweep.ScenarioCount, plan.EngineVersion, plan.RankBy.Name());
    }
}
