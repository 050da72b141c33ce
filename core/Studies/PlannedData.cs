using System.Text.Json.Serialization;

namespace Portfolio.Core.Studies;

/// <summary>One of the data sets that a sweep runs on.</summary>
/// <param name="Hash">Of its stored bytes.</param>
/// <param name="Settings">What it decides for its scenarios: the periods in a year, and the limits that it lacks the columns for.</param>
internal sealed record PlannedData(string Hash, SettingValues Settings);

/// <summary>What a report calls a data set and its factors. It decides no result, so it is no part of any id.</summary>
internal sealed record DataLabel(string Name, string[] Factors)
{
    /// <summary>For a project, a hash of each further column by its name, and of all the rest under the empty name.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, string>? Parts { get; init; }
}
