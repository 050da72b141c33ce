using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>hard.SETTING: a limit that no fallback may break.</summary>
internal sealed class HardLimits : Term
{
    public static readonly SettingFamily Family = new("hard", Parse);

    // Every limit's name starts with one of these, and no other setting's does.
    private static readonly string[] LimitPrefixes = ["min_", "max_", "no_"];

    public override IReadOnlyList<SettingFamily> Families => [Family];

    /// <summary>The settings of the limits that are hard, whether or not they are on.</summary>
    public static IEnumerable<TermSetting> In(StrategySettings settings) =>
        Family.In(settings).Select(member => (TermSetting)SettingCatalog.Find(member.Column));

    /// <summary>A column's name matches as loosely as it does in the data, and a label exactly.</summary>
    public static bool Include(Setting limit, StrategySettings settings) => In(settings).Any(hard => AreSame(hard, limit));

    public static bool IsOn(Setting hard, StrategySettings settings) =>
        SettingCatalog.In(settings).Any(setting => AreSame(hard, setting) && setting.Read(settings).Length > 0);

    private static bool AreSame(Setting one, Setting other) => PartsOf(one) == PartsOf(other);

    private static (string LimitAndColumn, string Label) PartsOf(Setting setting) =>
        setting.Name.Split('.', 3) is [var limit, var column, var label]
            ? (Text.Normalise($"{limit}.{column}"), label)
            : (Text.Normalise(setting.Name), "");

    private static SettingValue Parse(string name, string text)
    {
        var limit = InputException.Placed(name, () => SettingCatalog.Find(name.Split('.', 2)[1]));
        if (!LimitPrefixes.Any(prefix => limit.Name.StartsWith(prefix, StringComparison.Ordinal)))
        {
            throw new InputException($"{name}: {limit.Name} is not a limit, so it cannot be hard.");
        }

        return FlagText.OfSetting(name, text) ? new(null, FlagText.True) : SettingValue.Off;
    }
}
