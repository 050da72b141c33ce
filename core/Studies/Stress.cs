using System.Text.Json.Serialization;

namespace Portfolio.Core.Studies;

/// <summary>Settings, or other data, under which every configuration runs again. It is never a trial.</summary>
internal sealed record Stress(string Name, SettingValues Settings)
{
    /// <summary>By the names that its configurations give them, each with the columns that they use. Empty until it is planned.</summary>
    public Dictionary<string, PlannedData> DataSets { get; init; } = [];

    /// <summary>They end its backtests at the hold-out, and keep random windows among the judged periods.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateBounds? Bounds { get; init; }
}
