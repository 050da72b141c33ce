namespace Portfolio.Core.Settings;

/// <summary>Settings of one kind, each for the column that its name ends with, as blend.momentum is. All are off by default.</summary>
/// <param name="prefix">What comes before the dot.</param>
/// <param name="parse">Checks a value, given the setting's name and the text.</param>
internal sealed class SettingFamily(string prefix, Func<string, string, SettingValue> parse)
{
    private readonly string _start = prefix + ".";
    private readonly bool _isWhole;

    public SettingFamily(string prefix, NumberRange range)
        : this(prefix, (name, text) => new(range.Parse(name, text))) => _isWhole = range.IsWhole;

    public string Prefix => prefix;

    public TermSetting For(string column) => new(_start + column, SettingValue.Off, parse) { IsWhole = _isWhole };

    /// <summary>Those that are on, in the order of their names.</summary>
    public IEnumerable<(string Column, TermSetting Setting)> In(StrategySettings settings) => settings.Terms.ByName.IsEmpty ? [] :
        from name in settings.Terms.ByName.Keys
        where name.StartsWith(_start, StringComparison.Ordinal)
        select (name[_start.Length..], For(name[_start.Length..]));
}
