using Portfolio.Core;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Peers;

/// <summary>Settings by the names that users type.</summary>
internal static class SettingText
{
    /// <summary>The defaults with pairs such as "lambda=1 max_names=off".</summary>
    public static StrategySettings Given(string pairs) => new StrategySettings().Set(pairs);

    public static StrategySettings Set(this StrategySettings settings, string pairs) => settings.Apply(
        pairs.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=')).Select(pair => KeyValuePair.Create(pair[0], pair[1])));

    /// <summary>Null turns it off.</summary>
    public static StrategySettings Set(this StrategySettings settings, string name, double? value) =>
        SettingCatalog.Find(name).Write(settings, value is null ? Setting.Off : Text.Of(value));

    public static double? Number(this StrategySettings settings, string name) => SettingCatalog.Find(name).NumberIn(settings);
}
