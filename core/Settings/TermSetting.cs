namespace Portfolio.Core.Settings;

/// <summary>A setting that a term owns. It takes a number, a word, or either.</summary>
/// <param name="name">Its name.</param>
/// <param name="usual">Its default.</param>
/// <param name="parse">Checks a value, given the setting's name and the text.</param>
internal sealed class TermSetting(string name, SettingValue usual, Func<string, string, SettingValue> parse) : Setting(name)
{
    public static TermSetting Number(string name, NumberRange range, double? usual = null) =>
        new(name, new(usual), (name, text) => new(range.Parse(name, text))) { IsWhole = range.IsWhole };

    /// <summary>A number that is 0 by default, and when it is off.</summary>
    public static TermSetting Amount(string name, NumberRange range, bool mayBeColumn = false) => new(name, new(0), (name, text) =>
        mayBeColumn && IsName(text) ? ColumnName(name, text) : new((range with { MayBeOff = true }).Parse(name, text) ?? 0));

    public static TermSetting NumberOrColumn(string name, NumberRange range, double? usual = null) =>
        new(name, new(usual), (name, text) => IsName(text) ? ColumnName(name, text) : new(range.Parse(name, text)));

    public static TermSetting Column(string name, string? usual = null, bool mayBeOff = true) => new(name, new(null, usual), (name, text) =>
        !NumberRange.IsOff(text) ? ColumnName(name, text)
        : mayBeOff ? SettingValue.Off
        : throw new InputException($"{name} is {Text.Quote(text)}, and must be the name of a column."));

    /// <summary>True, or by default false.</summary>
    public static TermSetting Flag(string name) =>
        new(name, new(null, FlagText.False), (name, text) => new(null, FlagText.OfSetting(name, text) ? FlagText.True : FlagText.False));

    public static SettingValue ColumnName(string name, string text) => text.Trim() is { Length: > 0 and <= InputLimits.IdLength } column
        ? new(null, column)
        : throw new InputException($"{name} is {(text.Trim().Length == 0 ? "empty" : "too long")}, and must be the name of a column.");

    public SettingValue In(StrategySettings settings) => settings.Terms.ByName.TryGetValue(Name, out var value) ? value : usual;

    public StrategySettings With(StrategySettings settings, SettingValue value) =>
        settings with { Terms = new(value == usual ? settings.Terms.ByName.Remove(Name) : settings.Terms.ByName.SetItem(Name, value)) };

    public StrategySettings TurnedOff(StrategySettings settings) => IsOn(settings) ? With(settings, SettingValue.Off) : settings;

    public bool IsOn(StrategySettings settings) => In(settings) != SettingValue.Off;

    public bool IsTrueIn(StrategySettings settings) => WordIn(settings) == FlagText.True;

    /// <summary>Null when it is a number or off.</summary>
    public string? WordIn(StrategySettings settings) => In(settings).Word;

    /// <summary>How far a relaxation has widened the limits that its column gives.</summary>
    public double WideningIn(StrategySettings settings) => In(settings) is { Word: not null, Number: { } widening } ? widening : 0;

    public override string Read(StrategySettings settings) => WordIn(settings) ?? Text.Of(NumberIn(settings));

    public override StrategySettings Write(StrategySettings settings, string text) => With(settings, parse(Name, text));

    public override bool IsNumberIn(StrategySettings settings) => WordIn(settings) is null && usual.Word is null;

    public override double? NumberIn(StrategySettings settings) => In(settings) is { Word: null } value ? value.Number : null;

    // What starts like a number is taken for one, so that a slip in it is told as such.
    private static bool IsName(string text) =>
        text.Trim() is [var first, ..] && (char.IsLetter(first) || first == '_') && !NumberRange.IsOff(text) && !NumberText.IsNonFinite(text.Trim());
}
