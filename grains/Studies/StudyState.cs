using Portfolio.Core.Storage;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

[GenerateSerializer]
[Immutable]
[Alias("study-state")]
internal sealed record StudyState([property: Id(0)] string PlanJson, [property: Id(1)] DateTimeOffset Submitted) : IVersioned
{
    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    [Id(3)]
    public StudyPhase Phase { get; init; }

    /// <summary>No scenario from this number on has been started, so deleting need not look there.</summary>
    [Id(4)]
    public int Issued { get; init; }

    /// <summary>How often it has been run again after errors.</summary>
    [Id(5)]
    public int Retries { get; init; }

    [Id(6)]
    public string? TraceParent { get; init; }
}
