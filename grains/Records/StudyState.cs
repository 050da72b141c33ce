using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Records;

/// <param name="PlanJson">Empty when a study whose record was damaged is being deleted.</param>
/// <param name="Submitted">When it was first stored.</param>
[GenerateSerializer]
[Immutable]
[Alias("study-state")]
internal sealed record StudyState([property: Id(0)] string PlanJson, [property: Id(1)] DateTimeOffset Submitted) : IVersioned
{
    public const string Kind = "study";

    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    [Id(3)]
    public StudyPhase Phase { get; init; }

    /// <summary>No scenario from this number on has been started or is still held, so deleting need not look there.</summary>
    [Id(4)]
    public int Issued { get; init; }

    /// <summary>How often it has been counted again after errors or damage.</summary>
    [Id(5)]
    public int Retries { get; init; }

    [Id(6)]
    public string? TraceParent { get; init; }

    /// <summary>Whether it has been run again, so that what it had stored must be read through before it is finished.</summary>
    [Id(7)]
    public bool NeedsCheck { get; init; }

    public bool HasPlan => PlanJson.Length > 0;

    public static Stored<StudyState> In(Store store, string studyId) => store.Open<StudyState>(Kind, studyId);

    public StudyPlan Plan() => RefusedException.Guard(() => PlanCodec.Read(PlanJson));

    public void ReadThrough() => _ = HasPlan ? new Sweep(Plan()).ScenarioAt(0) : null;

    /// <summary>Itself, unless the plan has changed in what is no part of its id.</summary>
    public StudyState ResumedAs(StudyPlan submitted)
    {
        var json = HasPlan ? submitted.Resuming(Plan()).ToJson() : PlanJson;
        return json == PlanJson ? this : this with { PlanJson = json };
    }

    public StudyState ToBeCountedAgain() => this with { Phase = StudyPhase.Retrying, Retries = Retries + 1 };
}
