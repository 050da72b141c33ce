using nietras.SeparatedValues;

namespace Portfolio.Core.Files.Tables;

/// <summary>Finds the delimiter and the layout from the first lines of delimited text.</summary>
internal static class DelimitedHead
{
    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    /// <summary>Leaves the text standing just after the header, whose last line it also gives as written.</summary>
    public static (Layout Layout, char Delimiter, string[] Written) Pass(
        string path, TextReader text, TableSchema[] schemas, (Recogniser Recognise, Func<TextReader> Open)? layouts, ReadingOptions options)
    {
        if (layouts is var (recognise, open))
        {
            using var again = open();
            var lines = Lines(path, again).Take(Preview.Length).ToList();
            var usual = Delimiters.Reverse().MaxBy(each => LinesThatAgree(lines, each));
            if (recognise(Preview.Of(path, lines.Select(line => Split(line, usual)), options)) is { } layout)
            {
                _ = Lines(path, text).Take(layout.Line).Count();
                return (layout, usual, Split(lines[layout.Line - 1], usual));
            }
        }

        var splits = EverySplit(Lines(path, text).Take(Header.MostTitleRows + 1));
        var (header, line, (delimiter, written)) = Header.Find(path, schemas, splits, options.Edits);
        return (new Layout(header, line), delimiter, written);
    }

    // A decimal comma is as regular in the data as the delimiter, but the header lacks it.
    private static int LinesThatAgree(List<string> lines, char delimiter) => lines
        .Where(line => line.Contains(delimiter))
        .CountBy(line => line.Split('"').Where((_, part) => part % 2 == 0).Sum(unquoted => unquoted.AsSpan().Count(delimiter)))
        .Where(alike => alike.Key > 0)
        .Select(alike => alike.Value).DefaultIfEmpty().Max();

    private static string[] Split(string line, char delimiter)
    {
        using var reader = DelimitedSource.OptionsFor(delimiter).FromText(line.TrimStart('\uFEFF'));
        return reader.MoveNext() ? DelimitedSource.CellsOf(reader.Current) : [];
    }

    private static IEnumerable<(IReadOnlyList<string> Cells, int Line, (char, string[]) Split)> EverySplit(IEnumerable<string> lines) =>
        from line in lines.Index()
        from delimiter in Delimiters.OrderByDescending(each => line.Item.AsSpan().Count(each))
            .Where((each, rank) => rank == 0 || line.Item.Contains(each))
        let cells = Split(line.Item, delimiter)
        select ((IReadOnlyList<string>)cells, line.Index + 1, (delimiter, cells));

    // Lazy, so that the reader goes no further than it is asked to.
    private static IEnumerable<string> Lines(string path, TextReader text)
    {
        for (var line = 1; ReadLine(text, $"{path}, line {line}") is { } row; line++)
        {
            yield return row.Contains('\0') ? throw new InputException($"{path}: this is not a text file.") : row;
        }
    }

    private static string? ReadLine(TextReader text, string place)
    {
        var line = new System.Text.StringBuilder();
        int next;
        while ((next = text.Read()) is not (-1 or '\n' or '\r'))
        {
            if (line.Append((char)next).Length > InputLimits.LineLength)
            {
                throw DelimitedSource.TooLong().At(place);
            }
        }

        if (next == '\r' && text.Peek() == '\n')
        {
            text.Read();
        }

        return next == -1 && line.Length == 0 ? null : line.ToString();
    }
}
