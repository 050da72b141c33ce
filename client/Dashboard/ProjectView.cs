using System.Text.Json.Nodes;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Dashboard;

/// <summary>A project at one moment.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Record">What is stored of it.</param>
/// <param name="Members">Its studies that are stored, deleted or not, in the order in which they joined.</param>
internal sealed record ProjectView(string Name, ProjectRecord Record, List<StudyView> Members)
{
    public int Running => Members.Count(member => member.IsRunning);

    /// <summary>Null when it can have no verdict now. Damage must not pass for fewer trials.</summary>
    public string? Basis => field ??= Running > 0 || Damaged > 0 || Counted is [] ? null : VerdictNotes.BasisOf(Counted, Record);

    private int Damaged => Members.Count(member => member.Listed.Damage is not null);

    private List<StudyStatus> Counted => [.. Members.Select(member => member.Status!).Where(ProjectHandle.IsCounted)];

    /// <summary>Its studies that count in its verdict with only some of their scenarios.</summary>
    private int Stopped => Members.Count(member => member is { IsRunning: false, Status: { } status }
        && ProjectHandle.IsCounted(status) && status.Tally.Counted < status.Scenarios);

    public JsonObject ToJson(VerdictNote? verdict) => new()
    {
        ["name"] = Name,
        ["studies"] = Members.Count,
        ["running"] = Running,
        ["damaged"] = Damaged,
        ["scenarios_ended"] = Members.Sum(member => (long)member.Info.Ended),
        ["verdict"] = Verdicts.ToJson(verdict is null || Stopped == 0 ? verdict : WithDoubt(verdict)),
        ["revealed"] = StudyJson.Of(Record.Revealed),
        ["stopped"] = Stopped,
    };

    // The report has a list of cautions for this. A card has only its headline and its colour.
    private VerdictNote WithDoubt(VerdictNote verdict) => verdict with
    {
        Tone = verdict.Tone == "good" ? "doubtful" : verdict.Tone,
        Headline = $"{verdict.Headline} {Stopped:N0} of its studies stopped unfinished, and stopping at a good moment flatters a verdict.",
    };
}
