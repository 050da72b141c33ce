using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>The value that a column's empty cells take: a number, or a label.</summary>
internal sealed class Fills : Term
{
    public static readonly SettingFamily Family = new("fill", Parse);

    public override IReadOnlyList<SettingFamily> Families => [Family];

    /// <summary>Off when there is none.</summary>
    public static SettingValue For(string column, StrategySettings settings) => Family.In(settings)
        .Where(member => Text.Normalise(member.Column) == Text.Normalise(column))
        .Select(member => member.Setting.In(settings))
        .FirstOrDefault();

    /// <summary>The defaults, with only a configuration's fills.</summary>
    public static StrategySettings Alone(StrategySettings settings) =>
        Family.In(settings).Aggregate(new StrategySettings(), (result, member) => member.Setting.With(result, member.Setting.In(settings)));

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        Family.In(settings).Select(member => new ColumnNeed(member.Setting.Name, member.Column, ColumnUse.Mention));

    // Only the one word turns it off, since none and no are likely labels.
    private static SettingValue Parse(string name, string text) => text.Trim() switch
    {
        Setting.Off => SettingValue.Off,
        var value when NumberText.Read(value, DecimalMark.Point) is not null => new(NumberRange.Signed.Parse(name, value)),
        { Length: > 0 and <= InputLimits.IdLength } label => new(null, label),
        _ => throw new InputException($"{name} must be a number or a label."),
    };
}
