namespace Portfolio.Grains.Contracts;

/// <summary>One study, under the hash of its plan. Every call may be repeated safely, so callers retry.</summary>
[Alias("study")]
internal interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Stores the study if it is new, or if its record is damaged.</summary>
    [Alias("create")]
    Task<Admission> Create(string planJson, StudyCard card, string by);

    /// <summary>Starts or resumes it once its data is stored, unless it has been cancelled since it was created. Scenarios that met unexpected errors, or are damaged, run again.</summary>
    [Alias("start")]
    Task Start(string? traceParent, string by);

    /// <summary>Null when there is no such study.</summary>
    [Alias("status")]
    Task<StudyStatus?> Status();

    /// <summary>The status after a short wait for its end. Revives its work if a crash has stopped that.</summary>
    [Alias("watch")]
    Task<StudyStatus?> Watch();

    /// <summary>Checks its results, and makes again those that are gone, if there has been a failover since it finished.</summary>
    /// <returns>Whether it is at work now.</returns>
    [Alias("recheck")]
    Task<bool> Recheck();

    [Alias("plan")]
    Task<string?> PlanJson();

    /// <summary>Stops it and keeps its finished work. False when it had ended already.</summary>
    [Alias("cancel")]
    Task<bool> Cancel(string by);

    /// <summary>Starts to delete it, or retires it if a project has it. It is gone when its status is null.</summary>
    [Alias("delete")]
    Task Delete(string by);

    /// <summary>Starts to delete it if it is retired, and its project no longer has it.</summary>
    [Alias("free-if-retired")]
    Task FreeIfRetired();

    /// <summary>Keeps what a client has worked out, so that the next need not.</summary>
    [Alias("note-verdict")]
    Task NoteVerdict(VerdictNote verdict);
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

    /// <summary>Deleted, but for its results, which its project keeps. To all else it is gone.</summary>
    Retired = 7,
}

internal static class StudyPhases
{
    public static bool IsAtWork(this StudyPhase phase) => phase is StudyPhase.Running or StudyPhase.Retrying or StudyPhase.Deleting;
}
