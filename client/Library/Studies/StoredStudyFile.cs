using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using static Portfolio.Core.Studies.StudyYaml;

namespace Portfolio.Client.Studies;

/// <summary>A stored study as a file that runs it again.</summary>
internal static class StoredStudyFile
{
    public static string Of(Sweep sweep, StudyCard card)
    {
        var lines = new List<string>();
        Add("owner", card.Owner);
        Add("description", card.Description);
        lines.AddRange(card.Tags is [_, ..] tags ? [$"tags: [{string.Join(", ", tags.Select(Quoted))}]"] : []);
        lines.AddRange(card.Priority is { } priority ? [$"priority: {Choices.NameOf(priority)}"] : []);
        Add("data", card.DataFolder);
        Add("holdings", card.HoldingsPath);
        if (card.DataFolder is null && sweep.Plan.DataSets is null)
        {
            lines.Add($"# Its data has the hash {sweep.Plan.DataHash}. Unless that is the generated market, give it with --data.");
        }

        if (card.HoldingsPath is null && sweep.Plan.Holdings.Count > 0)
        {
            lines.Add("# It starts from holdings, which are in study.json. Give them with --holdings.");
        }

        return StudyYaml.Of(sweep) + string.Concat(lines.Select(line => $"{line}\n"));

        void Add(string key, string? value) => lines.AddRange(value is null ? [] : [$"{key}: {Quoted(value)}"]);
    }
}
