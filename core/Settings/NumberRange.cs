namespace Portfolio.Core.Settings;

/// <summary>The numbers that a setting takes.</summary>
internal sealed record NumberRange(double Least, double Most, bool ExcludesLeast = false, bool ExcludesMost = false, bool IsWhole = false, bool MayBeOff = false)
{
    public static readonly NumberRange Share = new(0, 1, MayBeOff: true);
    public static readonly NumberRange Count = new(0, 1_000_000, IsWhole: true, MayBeOff: true);
    public static readonly NumberRange Signed = new(-1e15, 1e15, MayBeOff: true);

    /// <summary>A share of a fund that may have leverage.</summary>
    public static readonly NumberRange Weight = new(0, 10, MayBeOff: true);

    private static readonly string[] OffWords = [Setting.Off, "none", "null", "false", "no", "~"];

    public static bool IsOff(string text) => OffWords.Contains(text.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Null for off.</summary>
    public double? Parse(string name, string text)
    {
        text = text.Trim();
        if (MayBeOff && IsOff(text))
        {
            return null;
        }

        var digits = text.Replace("_", "", StringComparison.Ordinal);
        double? withPoint = NumberText.Read(digits, DecimalMark.Point), withComma = NumberText.Read(digits, DecimalMark.Comma);
        // In a list, 0,05 is split into 0 and 05.
        var isSplitDecimal = text is ['0', >= '0' and <= '9', ..];
        if (isSplitDecimal || (!IsWhole && text.Contains(',') && withPoint is not null && withComma is not null))
        {
            throw new InputException($"{name} is {Text.Quote(text)}, which is ambiguous. Write numbers with a decimal point and no leading zeros, as in 0.05.");
        }

        return (withPoint ?? withComma) is { } value && Contains(value)
            ? value + 0.0
            : throw new InputException($"{name} is {(text.Length == 0 ? "empty" : Text.Quote(text))}, and must be {Describe()}.");
    }

    public bool Contains(double value) =>
        (ExcludesLeast ? value > Least : value >= Least) && (ExcludesMost ? value < Most : value <= Most) && (!IsWhole || double.IsInteger(value));

    public string Describe() =>
        $"a {(IsWhole ? "whole " : "")}number, {(ExcludesLeast ? "above" : "at least")} {Text.Of(Least)} and {(ExcludesMost ? "below" : "at most")} {Text.Of(Most)}{(MayBeOff ? ", or off" : "")}";
}
