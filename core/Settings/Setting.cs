namespace Portfolio.Core.Settings;

/// <summary>One setting by name, as it is typed and as it is written to results.</summary>
/// <param name="Name">Its name in studies, arguments and summary.csv.</param>
/// <param name="Read">Its value as text that <paramref name="Write"/> takes back; empty when it is off.</param>
/// <param name="Write">Checks a value and applies it.</param>
internal sealed record Setting(string Name, Func<StrategySettings, string> Read, Func<StrategySettings, string, StrategySettings> Write)
{
    public const string Off = "off";

    /// <summary>Its value as a number, null when off. Null itself for a setting that is a choice of words.</summary>
    public Func<StrategySettings, double?>? Number { get; init; }

    public bool IsNumber => Number is not null;

    public bool IsWhole { get; init; }

    /// <summary>The one spelling of a value, so that 0.50 and 50% are the same scenario.</summary>
    public string Canonical(string value) => Spell(Write(new StrategySettings(), value));

    public string Spell(StrategySettings settings) => Read(settings) is { Length: > 0 } text ? text : Off;
}
