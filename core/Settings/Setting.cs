namespace Portfolio.Core.Settings;

/// <summary>One setting, as it is typed and as it is written to results.</summary>
internal abstract class Setting(string name)
{
    public const string Off = "off";

    /// <summary>In studies, arguments and summary.csv.</summary>
    public string Name => name;

    public bool IsWhole { get; init; }

    /// <summary>Its value as text that <see cref="Write"/> takes back; empty when it is off.</summary>
    public abstract string Read(StrategySettings settings);

    /// <summary>Checks a value and applies it.</summary>
    public abstract StrategySettings Write(StrategySettings settings, string text);

    /// <summary>Whether it is a number or off here, and not a word.</summary>
    public abstract bool IsNumberIn(StrategySettings settings);

    /// <summary>Null when it is off or a word.</summary>
    public abstract double? NumberIn(StrategySettings settings);

    /// <summary>The one spelling of a value, so that 0.50 and 50% are the same scenario.</summary>
    public string Canonical(string value) => Spell(Write(new StrategySettings(), value));

    public string Spell(StrategySettings settings) => Read(settings) is { Length: > 0 } text ? text : Off;
}
