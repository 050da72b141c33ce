using Portfolio.Core.Statistics;
using Portfolio.Core.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>The studies that are judged together, under the project's name. Every call may be repeated safely.</summary>
[Alias("project")]
internal interface IProjectGrain : IGrainWithStringKey
{
    /// <summary>Null when there is no such project.</summary>
    [Alias("read")]
    Task<ProjectRecord?> Read();

    /// <summary>Creates it if need be. The study is left out if its terms differ, or the project is being deleted.</summary>
    [Alias("join")]
    Task<ProjectRecord> Join(string studyId, ProjectTerms terms);

    [Alias("reveal")]
    Task Reveal(string studyId, string by);

    [Alias("note-verdict")]
    Task NoteVerdict(VerdictNote verdict);

    /// <summary>From now on it keeps no study's results. Null when there is no such project.</summary>
    [Alias("begin-deleting")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task<ProjectRecord?> BeginDeleting();

    /// <summary>Once its retired studies are gone. A project of that name which was created at another time stays.</summary>
    [Alias("end-deleting")]
    Task EndDeleting(DateTimeOffset created);
}

/// <summary>What a project's first study fixes.</summary>
[GenerateSerializer]
[Immutable]
[Alias("project-terms")]
internal sealed record ProjectTerms([property: Id(0)] DateOnly? HoldOut, [property: Id(1)] RankBy RankBy);

/// <param name="Deed">Who, and when.</param>
/// <param name="StudyId">The study that was exported.</param>
/// <param name="StudiesBefore">How many had joined by then.</param>
[GenerateSerializer]
[Immutable]
[Alias("revelation")]
internal sealed record Revelation([property: Id(0)] Deed Deed, [property: Id(1)] string StudyId, [property: Id(2)] int StudiesBefore);

/// <param name="Created">When its first study joined.</param>
/// <param name="Terms">Those of all its studies.</param>
[GenerateSerializer]
[Immutable]
[Alias("project-record")]
internal sealed record ProjectRecord([property: Id(0)] DateTimeOffset Created, [property: Id(1)] ProjectTerms Terms) : IVersioned
{
    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    /// <summary>In the order in which they joined. A study joins before it is stored, so one may never have been.</summary>
    [Id(3)]
    public string[] Studies { get; init; } = [];

    /// <summary>The first time that its held-out periods were shown; null while they are sealed.</summary>
    [Id(4)]
    public Revelation? Revealed { get; init; }

    [Id(5)]
    public bool IsBeingDeleted { get; init; }

    [Id(6)]
    public VerdictNote? Verdict { get; init; }

    public bool Keeps(string studyId) => !IsBeingDeleted && Studies.Contains(studyId);

    public bool Unseals(string studyId) => Revealed is not null && Studies.Contains(studyId);

    /// <summary>Whether the study joined, or would join, after the held-out periods were seen.</summary>
    public bool IsSpentFor(string studyId) => Revealed is { } reveal && !Studies.Take(reveal.StudiesBefore).Contains(studyId);
}
