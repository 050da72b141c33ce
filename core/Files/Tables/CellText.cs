using System.Runtime.CompilerServices;

namespace Portfolio.Core.Files.Tables;

/// <summary>Keeps text from being taken for a formula by a spreadsheet, in a way that reading undoes exactly.</summary>
internal static class CellText
{
    /// <summary>Puts an apostrophe before text that starts like a formula, or like such text already guarded.</summary>
    public static string Guard(string text) => StartsLikeFormula(text) ? "'" + text : text;

    /// <summary>A cell's text without padding, our guard, or the ="007" that keeps a spreadsheet from dropping zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell) => !cell.IsEmpty && cell[0] is > '\'' and <= 'z' && cell[^1] is > '"' and <= 'z' ? cell : Unwrap(cell);

    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> cell) => cell.Trim() switch
    {
        ['\'', .. var rest] when StartsLikeFormula(rest) => rest,
        ['=', '"', .. var inner, '"'] when !inner.Contains('"') => inner,
        var text => text,
    };

    private static bool StartsLikeFormula(ReadOnlySpan<char> text) => text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
