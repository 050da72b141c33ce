using System.Runtime.CompilerServices;
using csFastFloat;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a number as programs write it, with a decimal point and nothing around it.</summary>
internal static class PlainNumber
{
    /// <summary>So few digits make a whole number that a double holds exactly, and then one division rounds correctly.</summary>
    private const int MostExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    // Short decimals are most of a covariance file, and this loop reads them in half the library's time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead(ReadOnlySpan<char> text, out double value)
    {
        var digits = text is ['-', .. var rest] ? rest : text;
        if (digits.Length > MostExactDigits || digits is not [>= '0' and <= '9', '.', _, ..])
        {
            return TryReadAny(text, out value);
        }

        long whole = digits[0] - '0';
        foreach (var character in digits[2..])
        {
            if (!char.IsAsciiDigit(character))
            {
                return TryReadAny(text, out value);
            }

            whole = (10 * whole) + (character - '0');
        }

        value = whole / PowersOfTen[digits.Length - 2] * (digits.Length < text.Length ? -1 : 1);
        return true;
    }

    private static bool TryReadAny(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        return !text.IsEmpty && char.IsAsciiDigit(text[^1]) && FastDoubleParser.TryParseDouble(text, out var consumed, out value) && consumed == text.Length && double.IsFinite(value);
    }
}
