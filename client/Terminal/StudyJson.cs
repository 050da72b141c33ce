using System.Text.Json;
using System.Text.Json.Nodes;
using Portfolio.Core.Settings;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Terminal;

/// <summary>A stored study for programs: under --json, and as the event 'study'.</summary>
internal static class StudyJson
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    public static void Print(JsonNode json, TextWriter output) => output.WriteLine(json.ToJsonString(Indented));

    public static JsonObject Of(StudyInfo study, bool isOnCluster)
    {
        if (study.Submitted is null)
        {
            return new() { ["id"] = study.Id, ["state"] = Choices.NameOf(study.State) };
        }

        return new()
        {
            ["id"] = study.Id,
            ["name"] = study.Name,
            ["state"] = Choices.NameOf(study.State),
            ["submitted"] = study.Submitted,
            ["scenarios"] = study.Scenarios,
            ["ended"] = study.Ended,
            ["failed"] = study.Failed,
            ["share"] = study.Progress,
            ["on_cluster"] = isOnCluster,
            ["owner"] = study.Owner,
            ["description"] = study.Description,
            ["tags"] = new JsonArray([.. study.Tags.Select(tag => JsonValue.Create(tag))]),
            ["project"] = study.Project,
            ["priority"] = Choices.NameOf(study.Priority),
            ["data"] = new JsonArray([.. study.Data.Select(name => JsonValue.Create(name))]),
            ["seconds_left"] = study.TimeLeft?.TotalSeconds,
            ["leader"] = study.Leader is { } leader ? Of(leader) : null,
            ["history"] = new JsonArray([.. study.History.Select(Of)]),
        };
    }

    public static JsonObject? Of(VerdictNote? verdict) =>
        verdict is null ? null : new() { ["outcome"] = verdict.Outcome, ["p_value"] = verdict.PValue, ["trials"] = verdict.Trials };

    public static JsonObject? Of(Revelation? reveal) =>
        reveal is null ? null : new() { ["by"] = reveal.Deed.By, ["at"] = reveal.Deed.At, ["study"] = reveal.StudyId };

    private static JsonObject Of(StudyLeader leader) => new()
    {
        ["configuration"] = leader.Configuration,
        ["label"] = leader.Label,
        ["metric"] = leader.Metric,
        ["value"] = leader.Value,
        ["seeds"] = leader.Seeds,
        ["failed_seeds"] = leader.FailedSeeds,
    };

    private static JsonObject Of(StudyEvent deed) => new() { ["action"] = deed.Action, ["by"] = deed.By, ["at"] = deed.At };
}
