using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Studies;

/// <summary>Settings by name, each in its one spelling.</summary>
internal sealed class SettingValues() : SortedDictionary<string, string>(StringComparer.Ordinal)
{
    public SettingValues(IEnumerable<KeyValuePair<string, string>> values)
        : this()
    {
        foreach (var (name, value) in values)
        {
            this[name] = value;
        }
    }

    public override string ToString() => string.Join(' ', this.Select(pair => $"{pair.Key}={pair.Value}"));
}

/// <summary>One dimension of a sweep. Each point gives values to one setting or to several.</summary>
internal sealed record Axis(string Name, SettingValues[] Points)
{
    /// <summary>What a point that changes nothing is called.</summary>
    public const string BaseCase = "base case";

    public static Axis Of(string setting, params IEnumerable<string> values) => new(setting, [.. values.Select(value => new SettingValues { [setting] = value })]);

    /// <summary>Those that any point gives.</summary>
    public IEnumerable<string> SettingNames() => Points.SelectMany(point => point.Keys).Distinct();

    public bool Gives(string setting) => Points.Any(point => point.ContainsKey(setting));

    public bool AlwaysGives(string setting) => Points.All(point => point.ContainsKey(setting));

    /// <summary>Whether some point leaves a setting at the study's value that another gives.</summary>
    public bool IsRagged() => Points.Any(point => !point.Keys.SequenceEqual(Points[0].Keys));
}

/// <summary>The seeds 1 to <paramref name="Count"/>, or those that are listed.</summary>
internal sealed record SeedList(int Count, long[]? Listed = null)
{
    public long At(int index) => Listed?[index] ?? index + 1;
}

/// <summary>A study as it is stored: all that decides its scenarios, and nothing of the machine that submitted it.</summary>
/// <remarks>
/// Its size is that of the study file, however many scenarios that expands to. Its JSON gives the study's id, so a property
/// that is added must be left out where it has no value.
/// </remarks>
internal sealed record StudyPlan
{
    /// <summary>The first stored format that has several data sets, a hold-out or another ranking.</summary>
    public const int WithQuestions = 3;

    /// <summary>The first that has stresses, random windows or a project.</summary>
    public const int WithStresses = 5;

    /// <summary>The first stored format that could hold it, so that a later one leaves its id alone.</summary>
    public int Format { get; init; } = 1;

    public int EngineVersion { get; init; } = Engine.Version;

    public required string Name { get; init; }

    /// <summary>Of its first data set.</summary>
    public required string DataHash { get; init; }

    /// <summary>Of its longest backtest, stressed or not.</summary>
    public required int PeriodCount { get; init; }

    public required SettingValues Settings { get; init; }

    public required Axis[] Axes { get; init; }

    public required SeedList Seeds { get; init; }

    /// <summary>How many points of the grid to take; null for all.</summary>
    public int? Sample { get; init; }

    public long SampleSeed { get; init; }

    /// <summary>The initial holdings; empty for cash.</summary>
    public required Dictionary<string, double> Holdings { get; init; }

    /// <summary>The defaults that it was planned under, where they are not the <see cref="Baseline"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SettingValues? Defaults { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DefaultBudgets? Budgets { get; init; }

    /// <summary>For its report: signals that may look ahead, and the worst of what its data set was prepared with.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string[]? DataWarnings { get; init; }

    /// <summary>By their names on its data axis; null without one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, PlannedData>? DataSets { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? HoldOut { get; init; }

    /// <summary>When the judged periods end, if late trades make that sooner than the hold-out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateOnly? JudgedUntil { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public RankBy RankBy { get; init; }

    /// <summary>By the names on its data axis, or under the empty name. The first release stored none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, DataLabel>? Labels { get; init; }

    /// <summary>They keep random windows among the judged periods.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DateBounds? Bounds { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Stress[]? Stresses { get; init; }

    /// <summary>The name under which its trials are judged together with those of other studies.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Project { get; init; }

    /// <summary>Whether seeds share one stored result where nothing is random. In plans up to format 4 they do not.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool SharesResultsAcrossSeeds { get; init; }

    public static string Hash(string text, int bytes) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, bytes));

    /// <summary>The last day of which it may show a figure until its project is revealed. Null if nothing is sealed.</summary>
    public DateOnly? Seal() => Project is null ? null : JudgedUntil ?? HoldOut;

    /// <param name="name">A point of its data axis, or empty without one.</param>
    public string HashOfData(string name) => DataSets?[name].Hash ?? DataHash;

    /// <summary>With those of its stresses.</summary>
    public IEnumerable<string> DataHashes()
    {
        var stressed = (Stresses ?? []).SelectMany(stress => stress.DataSets.Values);
        return DataNames().Select(HashOfData).Concat(stressed.Select(data => data.Hash)).Distinct();
    }

    public IEnumerable<string> DataNames() => DataSets?.Keys.AsEnumerable() ?? [""];

    /// <summary>The plain study that a stress makes of it. That ends at the hold-out, so it holds nothing out.</summary>
    public StudyPlan Under(Stress stress) => this with
    {
        Settings = new(Settings.Concat(stress.Settings)),
        DataHash = stress.DataSets.Values.First().Hash,
        DataSets = stress.DataSets,
        Bounds = stress.Bounds,
        HoldOut = null,
        JudgedUntil = null,
        Stresses = null,
    };

    /// <summary>With these before the warnings that it has about its data.</summary>
    public StudyPlan WithWarnings(List<string> gravest) =>
        gravest is [] ? this : this with { DataWarnings = [.. gravest.Union(DataWarnings ?? [])] };

    /// <summary>Whether every configuration is given this setting.</summary>
    public bool Gives(string setting) => Settings.ContainsKey(setting) || Axes.Any(axis => axis.AlwaysGives(setting));

    /// <summary>Every value that it gives to a setting, but for those of its stresses.</summary>
    public IEnumerable<KeyValuePair<string, string>> Values() => Settings.Concat(Axes.SelectMany(axis => axis.Points).SelectMany(point => point));

    public IEnumerable<KeyValuePair<string, string>> ValuesWithStresses() =>
        Values().Concat((Stresses ?? []).SelectMany(stress => stress.Settings));

    /// <summary>Records the defaults that it relies on, so that it means the same after they have changed.</summary>
    public StudyPlan UnderDefaults(StrategySettings defaults, DefaultBudgets budgets)
    {
        var changed = new SettingValues(Baseline.ChangesIn(defaults).Where(pair => pair.Key != Baseline.Iterations && !Gives(pair.Key)));
        return this with
        {
            Defaults = changed.Count > 0 ? changed : null,
            Budgets = budgets == Baseline.Budgets || Gives(Baseline.Iterations) ? null : budgets,
        };
    }

    /// <summary>The same study submitted again. It may give its data other names, but its results stay where they are.</summary>
    public StudyPlan Resuming(StudyPlan stored) => this with { SharesResultsAcrossSeeds = stored.SharesResultsAcrossSeeds };

    public string ToJson() => JsonSerializer.Serialize(this);

    /// <summary>The same study has the same id, so submitting it again resumes it.</summary>
    public string Id() => Hash((this with { Labels = null, SharesResultsAcrossSeeds = false }).ToJson(), 6);
}
