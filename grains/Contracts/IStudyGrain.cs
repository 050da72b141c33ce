namespace Portfolio.Grains.Contracts;

/// <summary>One study, under the hash of its plan. Every call may be repeated safely, so callers retry.</summary>
[Alias("study")]
internal interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Stores the study if it is new, or if its record is damaged.</summary>
    [Alias("create")]
    Task<Admission> Create(string planJson);

    /// <summary>Starts or resumes it once its data is stored, unless it has been cancelled since it was created. Scenarios that met unexpected errors, or are damaged, run again.</summary>
    [Alias("start")]
    Task Start(string? traceParent);

    /// <summary>Null when there is no such study.</summary>
    [Alias("status")]
    Task<StudyStatus?> Status();

    /// <summary>The status after a short wait for its end. Revives its work if a crash has stopped that.</summary>
    [Alias("watch")]
    Task<StudyStatus?> Watch();

    [Alias("plan")]
    Task<string?> PlanJson();

    /// <summary>Stops it and keeps its finished work. False when it had ended already.</summary>
    [Alias("cancel")]
    Task<bool> Cancel();

    /// <summary>Starts to delete it. It is gone when its status is null.</summary>
    [Alias("delete")]
    Task Delete();
}

internal enum Admission
{
    HasData,
    NeedsData,

    /// <summary>It can be created again once that is done.</summary>
    BeingDeleted,
}

/// <summary>The values are stored, so they never change.</summary>
internal enum StudyPhase
{
    Uploading = 0,
    Running = 1,
    Finished = 2,
    Cancelled = 3,
    Deleting = 4,

    /// <summary>About to run again, once its report has forgotten the scenarios that met errors or damage.</summary>
    Retrying = 5,

    /// <summary>Left unfinished by another engine, so it cannot go on. It is worked out, and never stored.</summary>
    Outdated = 6,
}

internal static class StudyPhases
{
    public static bool IsAtWork(this StudyPhase phase) => phase is StudyPhase.Running or StudyPhase.Retrying or StudyPhase.Deleting;
}

[GenerateSerializer]
[Immutable]
[Alias("study-status")]
internal sealed record StudyStatus
{
    [Id(0)]
    public required string Id { get; init; }

    [Id(1)]
    public required string Name { get; init; }

    [Id(2)]
    public required StudyPhase Phase { get; init; }

    [Id(3)]
    public required DateTimeOffset Submitted { get; init; }

    [Id(4)]
    public required int Scenarios { get; init; }

    [Id(5)]
    public required Tally Tally { get; init; }

    /// <summary>From 0 to 1, with the periods of scenarios still running.</summary>
    [Id(6)]
    public required double Progress { get; init; }

    /// <summary>How many scenarios each silo has in hand.</summary>
    [Id(7)]
    public required Dictionary<string, int> InFlight { get; init; }

    /// <summary>What is holding it up, if anything has in the last few seconds. It keeps trying.</summary>
    [Id(8)]
    public string? Problem { get; init; }

    [Id(9)]
    public string? TraceId { get; init; }

    /// <summary>With <see cref="Submitted"/>, it changes whenever results that were counted may have gone.</summary>
    [Id(10)]
    public int Retries { get; init; }

    /// <summary>Why its count cannot be trusted, if it cannot.</summary>
    [Id(11)]
    public string? Damage { get; init; }

    /// <summary>The first few pieces of damage that this run has found, and is mending.</summary>
    [Id(12)]
    public string[] Mended { get; init; } = [];

    public bool IsAtWork => Phase.IsAtWork();
}
