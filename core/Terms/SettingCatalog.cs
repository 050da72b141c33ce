using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Every setting, by name.</summary>
internal static class SettingCatalog
{
    private static readonly SettingFamily[] Families = [.. TermCatalog.All.SelectMany(term => term.Families)];

    /// <summary>All but the members of families, of which there is no end.</summary>
    public static IReadOnlyList<Setting> All { get; } =
        [.. RunSettings.All, .. TermCatalog.All.SelectMany(term => term.Settings), .. TimingSettings.All];

    private static Dictionary<string, Setting> ByName { get; } = All.ToDictionary(setting => setting.Name);

    /// <summary>With the members of families that a configuration has on.</summary>
    public static IEnumerable<Setting> In(StrategySettings settings) =>
        All.Concat(Families.SelectMany(family => family.In(settings)).Select(member => member.Setting));

    /// <summary>The setting of this name, in any case and with hyphens or spaces for underscores; null when there is none.</summary>
    /// <remarks>What follows a family's dot is kept as it is typed.</remarks>
    public static Setting? TryFind(string name) => ByName.GetValueOrDefault(name)
        ?? (name.Split('.', 2, StringSplitOptions.TrimEntries) is [var prefix, { Length: > 0 and <= InputLimits.IdLength } column]
            ? Array.Find(Families, family => Text.Normalise(family.Prefix) == Text.Normalise(prefix))?.For(column)
            : null)
        ?? All.FirstOrDefault(setting => Text.Normalise(setting.Name) == Text.Normalise(name));

    public static Setting Find(string name) => TryFind(name) ?? throw new InputException(Text.Normalise(name) is "seed" or "seeds"
        ? $"{Text.Quote(name)} is not a setting. Give seeds as 'seeds:' at the top of a study, with --seeds to run, or with --seed to rebalance."
        : IsData(name) ? "data is not a setting. Give it with --data, as 'data:' at the top of a study, or as a list under 'sweep:'."
        : $"there is no setting {Text.Quote(name)}. {Text.Suggest(name, [.. ByName.Keys, .. Families.Select(family => Like(name, family))])}");

    /// <summary>A setting, or the data set, which a sweep may give too.</summary>
    public static Setting FindSwept(string name) => IsData(name) ? RunSettings.Data : Find(name);

    public static StrategySettings Apply(this StrategySettings settings, IEnumerable<KeyValuePair<string, string>> values) =>
        values.Aggregate(settings, (result, value) => FindSwept(value.Key).Write(result, value.Value));

    private static bool IsData(string name) => name.Equals(RunSettings.Data.Name, StringComparison.OrdinalIgnoreCase);

    private static string Like(string name, SettingFamily family) =>
        $"{family.Prefix}.{(name.Split('.', 2) is [_, { Length: > 0 and < 60 } column] ? column : "COLUMN")}";
}
