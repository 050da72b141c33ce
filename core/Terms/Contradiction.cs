using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>Settings that no data could satisfy together.</summary>
internal sealed record Contradiction(string Message, params string[] Settings)
{
    public static Contradiction? IfCrossed(StrategySettings settings, TermSetting floor, TermSetting cap) =>
        floor.NumberIn(settings) > cap.NumberIn(settings)
            ? new($"{floor.Name} {floor.Spell(settings)} is above {cap.Name} {cap.Spell(settings)}.", floor.Name, cap.Name)
            : null;

    public static Contradiction Between(StrategySettings settings, TermSetting first, TermSetting second, string reason) => new(
        $"{first.Name} {first.Spell(settings)} and {second.Name} {second.Spell(settings)} contradict each other: {reason}.", first.Name, second.Name);

    /// <summary>For a setting that is in use, and that the paper's method has no way to meet.</summary>
    public static Contradiction? IfPublished(StrategySettings settings, TermSetting setting) => settings.Method == Method.Published
        ? new($"method published cannot take {setting.Name}. Use method certified.", "method", setting.Name)
        : null;
}
