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

    public JsonObject ToJson(VerdictNote? verdict) => new()
    {
        ["name"] = Name,
        ["studies"] = Members.Count,
        ["running"] = Running,
        ["damaged"] = Damaged,
        ["scenarios_ended"] = Members.Sum(member => (long)member.Info.Ended),
        ["verdict"] = Verdicts.ToJson(verdict),
        ["revealed"] = StudyJson.Of(Record.Revealed),
    };
}
