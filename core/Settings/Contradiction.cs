namespace Portfolio.Core.Settings;

/// <summary>Two settings that no data could satisfy together.</summary>
internal sealed record Contradiction(string First, string Second, string Message)
{
    public static Contradiction? In(StrategySettings settings) =>
        Crossed(settings, Limit.MinNames, Limit.MaxNames)
        ?? Crossed(settings, Limit.MinTrackingError, Limit.MaxTrackingError)
        ?? (settings.MinNames * settings.MinWeight > 1 + 1e-9
            ? new(Limit.MinNames.Name, Limit.MinWeight.Name, $"min_names {settings.MinNames} and min_weight {Text.Of(settings.MinWeight)} contradict each other: that many names at that weight sum to more than 1.")
            : null);

    private static Contradiction? Crossed(StrategySettings settings, Limit floor, Limit cap) => floor.ValueIn(settings) > cap.ValueIn(settings)
        ? new(floor.Name, cap.Name, $"{floor.Name} {Text.Of(floor.ValueIn(settings))} is above {cap.Name} {Text.Of(cap.ValueIn(settings))}.")
        : null;
}
