using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client;

/// <summary>A study's claim on workers that other studies want too.</summary>
public enum StudyPriority
{
    /// <summary>The default.</summary>
    Normal = (int)Priority.Normal,

    /// <summary>A fifth of a normal study's time.</summary>
    Low = (int)Priority.Low,

    /// <summary>Five times a normal study's time.</summary>
    High = (int)Priority.High,
}

/// <summary>A stored study at one moment.</summary>
public sealed class StudyInfo
{
    internal StudyInfo(ListedStudy listed, Connection connection)
    {
        (Id, Damage) = (listed.Id, listed.Damage);
        if (listed.Status is not { } status)
        {
            return;
        }

        var (card, live) = (status.Card, StudyList.LiveRunOf(status, connection));
        (Name, State, Submitted) = (status.Name, StudyList.StateOf(status, connection), status.Submitted);
        (Owner, Description, Tags, Project) = (card.Owner, card.Description, card.Tags ?? [], status.Facts.Project);
        (Priority, Data) = ((StudyPriority)(card.Priority ?? default), status.Facts.Data);
        (Scenarios, Ended, Failed) = (status.Scenarios, status.Tally.Counted, status.Tally.Failed);
        Progress = Math.Max(status.Progress, live?.Progress ?? 0);
        TimeLeft = (live?.SecondsLeft ?? status.SecondsLeft) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;
        Leader = status.Leader is { } leader ? new(leader, status.Facts.RankBy) : null;
        History = Array.ConvertAll(status.History, deed => new StudyEvent(deed));
    }

    /// <summary>The same study always has the same id.</summary>
    public string Id { get; }

    /// <summary>From its file.</summary>
    public string Name { get; } = "";

    /// <summary>Where it stands.</summary>
    public StudyState State { get; } = StudyState.Damaged;

    /// <summary>When it was first stored. Null if its record is damaged.</summary>
    public DateTimeOffset? Submitted { get; }

    /// <summary>A record, and no access control. Null for a study from a release that kept none.</summary>
    public string? Owner { get; }

    /// <summary>Why it was run, if it says.</summary>
    public string? Description { get; }

    /// <summary>Its labels, for finding it.</summary>
    public IReadOnlyList<string> Tags { get; } = [];

    /// <summary>Null for none.</summary>
    public string? Project { get; }

    /// <summary>Its claim on the workers.</summary>
    public StudyPriority Priority { get; }

    /// <summary>The names of its data sets.</summary>
    public IReadOnlyList<string> Data { get; } = [];

    /// <summary>How many it has, with the stressed ones.</summary>
    public int Scenarios { get; }

    /// <summary>How many of them have completed or failed.</summary>
    public int Ended { get; }

    /// <summary>How many have failed. In a project, only failures by the hold-out count.</summary>
    public int Failed { get; }

    /// <summary>From 0 to 1.</summary>
    public double Progress { get; }

    /// <summary>Null unless it is running, and has run long enough to tell.</summary>
    public TimeSpan? TimeLeft { get; }

    /// <summary>Null until a trial has a result.</summary>
    public StudyLeader? Leader { get; }

    /// <summary>Who submitted, resumed, cancelled and deleted it, from the first.</summary>
    public IReadOnlyList<StudyEvent> History { get; } = [];

    /// <summary>What is damaged, if its state is that.</summary>
    public string? Damage { get; }

    internal static StudyInfo Of(StudyStatus status, Connection connection) => new(new(status.Id, status, status.Damage), connection);
}

/// <summary>The configuration with the best mean over its seeds that have ended. It never rests on a held-out period.</summary>
public sealed class StudyLeader
{
    internal StudyLeader(Leader leader, string metric)
    {
        var own = leader.Contender;
        (Configuration, Label, Metric, Value) = (own.Configuration + 1, leader.Label, metric, own.Mean);
        (Seeds, FailedSeeds) = (own.Ended - own.Failed, own.Failed);
    }

    /// <summary>From 1, as in the tables.</summary>
    public int Configuration { get; }

    /// <summary>Its swept settings.</summary>
    public string Label { get; }

    /// <summary>The study's rank_by.</summary>
    public string Metric { get; }

    /// <summary>The mean of that.</summary>
    public double Value { get; }

    /// <summary>How many have completed so far.</summary>
    public int Seeds { get; }

    /// <summary>A leader has some only if every configuration so far has.</summary>
    public int FailedSeeds { get; }
}

/// <summary>Something that was done to a study.</summary>
public sealed class StudyEvent
{
    internal StudyEvent(Deed deed) => (Action, By, At) = (Choices.NameOf(deed.Kind), deed.By, deed.At);

    /// <summary>submitted, resumed, cancelled or deleted.</summary>
    public string Action { get; }

    /// <summary>The name that their client gave.</summary>
    public string By { get; }

    /// <summary>By the silo's clock.</summary>
    public DateTimeOffset At { get; }
}
