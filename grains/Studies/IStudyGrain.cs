using Portfolio.Grains.Reports;

namespace Portfolio.Grains.Studies;

/// <summary>One study, under the hash of its plan. Every call may be repeated safely, so callers retry.</summary>
[Alias("study")]
internal interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Stores the study if it is new. True when its data is already stored.</summary>
    [Alias("create")]
    Task<bool> Create(string planJson);

    /// <summary>Starts or resumes it once its data is stored. Scenarios that met unexpected errors are tried again.</summary>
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

    /// <summary>Stops it and keeps its finished work.</summary>
    [Alias("cancel")]
    Task Cancel();

    /// <summary>Starts to delete it. It is gone when its status is null.</summary>
    [Alias("delete")]
    Task Delete();
}

/// <summary>The values are stored, so they never change.</summary>
internal enum StudyPhase
{
    Uploading = 0,
    Running = 1,
    Finished = 2,
    Cancelled = 3,
    Deleting = 4,

    /// <summary>About to run again, once its report has forgotten the scenarios that met errors.</summary>
    Retrying = 5,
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

    public bool IsAtWork => Phase is StudyPhase.Running or StudyPhase.Retrying or StudyPhase.Deleting;
}
