using System.Buffers;
using System.Globalization;

namespace Portfolio.Core;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Reads a number as people write it: with either decimal mark, thousands separators, percent, currency or brackets.</summary>
internal static class NumberText
{
    private const int LongestNumber = 400;

    private static readonly SearchValues<char> Spacers = SearchValues.Create(" \u00A0\u202F\u2009'\u2019");
    private static readonly string[] Blanks =
        ["", "NA", "N/A", "N.A.", "#N/A", "#N/A N/A", "NULL", "None", "-", "--", ".", "\u2013", "\u2014"];

    public static bool IsBlank(ReadOnlySpan<char> text)
    {
        foreach (var blank in Blanks)
        {
            if (text.Equals(blank, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    public static bool IsNonFinite(ReadOnlySpan<char> text) => text.TrimStart("+-").ToString().ToLowerInvariant() is "nan" or "inf" or "infinity" or "\u221E" or ".nan" or ".inf";

    /// <summary>The value if that is the decimal mark; null when the text is then no number.</summary>
    public static double? Read(ReadOnlySpan<char> text, DecimalMark mark)
    {
        var (isNegative, isPercent, _) = StripSigns(ref text);
        var exponent = 0;
        if (text.IndexOfAny('e', 'E') is >= 0 and var at)
        {
            if (!int.TryParse(text[(at + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent) || Math.Abs((long)exponent) > 9999)
            {
                return null;
            }

            text = text[..at];
        }

        var point = text.IndexOf(mark == DecimalMark.Point ? '.' : ',');
        ReadOnlySpan<char> whole = point < 0 ? text : text[..point], fraction = point < 0 ? [] : text[(point + 1)..];
        Span<char> digits = stackalloc char[LongestNumber + 16];
        if (text.Length > LongestNumber || fraction.ContainsAnyExceptInRange('0', '9')
            || !TryUngroup(whole, mark == DecimalMark.Point ? ',' : '.', digits, out var length) || length + fraction.Length == 0)
        {
            return null;
        }

        // Percent moves the exponent, because dividing by 100 would round twice.
        digits[length..].TryWrite(CultureInfo.InvariantCulture, $".{fraction}e{exponent - (isPercent ? 2 : 0)}", out var rest);
        var value = double.Parse(digits[..(length + rest)], NumberStyles.Float, CultureInfo.InvariantCulture);
        return isNegative ? -value : value;
    }

    /// <summary>Under either decimal mark.</summary>
    public static bool IsNumber(string text) => (Read(text, DecimalMark.Point) ?? Read(text, DecimalMark.Comma)) is not null;

    /// <summary>The code of the currency that a number is written with, if any.</summary>
    public static string? CurrencyOf(ReadOnlySpan<char> text) => StripSigns(ref text).Currency;

    private static (bool IsNegative, bool IsPercent, string? Currency) StripSigns(ref ReadOnlySpan<char> text)
    {
        var outer = Currencies.Strip(ref text);
        var isPercent = text is [.., '%'];
        text = isPercent ? text[..^1].TrimEnd() : text;
        var isNegative = text is ['(', .., ')'] or ['-' or '\u2212' or '\u2013', ..] or [.., '-'];
        text = text switch
        {
            ['(', .. var rest, ')'] => rest,
            ['-' or '\u2212' or '\u2013' or '+', .. var rest] => rest,
            [.. var rest, '-'] => rest,
            _ => text,
        };
        var inner = Currencies.Strip(ref text);
        if (!isPercent && text is [.., '%'])
        {
            isPercent = true;
            text = text[..^1].TrimEnd();
        }

        return (isNegative, isPercent, outer ?? inner);
    }

    // Groups are of three digits, or in the Indian manner of two before the last. The first is not 0.
    private static bool TryUngroup(ReadOnlySpan<char> whole, char separator, Span<char> digits, out int length)
    {
        var (run, groups) = (0, 0);
        length = 0;
        foreach (var character in whole)
        {
            if (char.IsAsciiDigit(character))
            {
                digits[length++] = character;
                run++;
            }
            else if ((character == separator || Spacers.Contains(character)) && (groups == 0 ? run is >= 1 and <= 3 && digits[0] != '0' : run is 2 or 3))
            {
                (run, groups) = (0, groups + 1);
            }
            else
            {
                return false;
            }
        }

        return groups == 0 || run == 3;
    }
}
