using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a table from delimited text: finds the header and the delimiter, then hands the rows to Sep.</summary>
internal static class DelimitedSource
{
    private const int RowsToJudgeSize = 500;

    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    public static Table Read(InputFile file, TableSchema[] schemas, ReadingOptions options, Findings findings) =>
        TextFile.Read(file, options, findings, (open, own) =>
        {
            using var text = open();
            var (header, line, delimiter) = Header.Find(file.Path, schemas, FirstRows(file.Path, text));
            var table = new Table(file.Path, header, options, own);
            ReadRows(text, file.Length(), delimiter, line, table, own);
            return table.Finish(favoursPoint: delimiter != ';');
        });

    private static SepReaderOptions OptionsFor(char delimiter) => new(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true };

    // Sep can do this too, but then pays for it in every cell.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) => cell.IsEmpty || (cell[0] > '"' && cell[^1] > '"') ? cell : Unpadded(cell);

    private static ReadOnlySpan<char> Unpadded(ReadOnlySpan<char> cell) => cell.Trim(' ') switch
    {
        ['"', .. var inner, '"'] => inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner,
        var text => text,
    };

    // Lazy, so that the reader stands just after the header once that is found.
    private static IEnumerable<(IReadOnlyList<string> Cells, int Line, char Delimiter)> FirstRows(string path, TextReader text)
    {
        for (var line = 1; line <= Header.MostTitleRows + 1 && ReadLine(text, $"{path}, line {line}") is { } row; line++)
        {
            if (row.Contains('\0'))
            {
                throw new InputException($"{path}: this is not a text file.");
            }

            foreach (var delimiter in Delimiters.OrderByDescending(each => row.AsSpan().Count(each)).Where((each, rank) => rank == 0 || row.Contains(each)))
            {
                using var reader = OptionsFor(delimiter).FromText(row.TrimStart('\uFEFF'));
                yield return (reader.MoveNext() ? Array.ConvertAll(reader.Current[..].ToStringsArray(), cell => Unquoted(cell).ToString()) : [], line, delimiter);
            }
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
                throw TooLong().At(place);
            }
        }

        if (next == '\r' && text.Peek() == '\n')
        {
            text.Read();
        }

        return next == -1 && line.Length == 0 ? null : line.ToString();
    }

    private static InputException TooLong() => new($"the line is longer than {InputLimits.LineLength:N0} characters, which is the limit. A quote may be left open.");

    private static void ReadRows(TextReader text, long length, char delimiter, int headerLine, Table table, Findings findings)
    {
        var (line, columns, characters) = (headerLine + 1, table.Header.Cells.Length, 0L);
        try
        {
            using var reader = OptionsFor(delimiter).From(text);
            foreach (var row in reader)
            {
                // Counted from where rows end, since Sep misplaces the start of the first.
                var nextLine = headerLine + row.LineNumberToExcl;
                if (row.Span.Length > InputLimits.LineLength)
                {
                    throw TooLong();
                }

                if (nextLine - line > 1 || row.ColCount < columns)
                {
                    CheckQuotes(row.Span, delimiter);
                }

                if (IsData(row, table.Header))
                {
                    AddRow(row, line, delimiter, table, findings);
                }

                (line, characters) = (nextLine, characters + row.Span.Length + 1);
                if (row.RowIndex == RowsToJudgeSize)
                {
                    table.Reserve(1.05 * table.RowCount * length / characters);
                }
            }
        }
        catch (Exception problem) when (problem is InputException or NotSupportedException)
        {
            throw (problem as InputException ?? TooLong()).At($"{table.Path}, line {line}");
        }
    }

    private static void AddRow(SepReader.Row row, int line, char delimiter, Table table, Findings findings)
    {
        var columns = table.Header.Cells.Length;
        if (row.ColCount > columns && !IsBlank(row, columns))
        {
            var hint = delimiter == ',' ? " A comma in a name or a number needs quotes around it." : "";
            findings.Error($"{table.Path}, line {line}: the row has {row.ColCount} cells, and the header has {columns}.{hint}", $"cells {table.Path}");
            return;
        }

        if (row.ColCount <= table.UsedPositions[^1])
        {
            findings.Notice($"{table.Path}, line {line}: the row has only {row.ColCount} of {columns} cells, and the rest are read as empty. The file may be cut short.", $"short {table.Path}");
        }

        table.BeginRow(line);
        foreach (var position in table.UsedPositions)
        {
            table.Add(position, position < row.ColCount ? Unquoted(row[position].Span) : []);
        }
    }

    // A stray quote would swallow the cells and rows after it without a sign.
    private static void CheckQuotes(ReadOnlySpan<char> text, char delimiter)
    {
        var isQuoted = false;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '"')
            {
                var neighbours = isQuoted ? text[(i + 1)..].TrimStart(' ') : text[..i].TrimEnd(' ');
                if (!neighbours.IsEmpty && (isQuoted ? neighbours[0] : neighbours[^1]) is var neighbour && neighbour != delimiter && neighbour != '"')
                {
                    throw new InputException("a quote opens here and does not close at the end of a cell. Put a cell that has a quote in quotes, and double the one inside.");
                }

                isQuoted = !isQuoted;
            }
        }

        if (isQuoted)
        {
            throw new InputException("a quote opens here and never closes.");
        }
    }

    // Not an empty row, an end-of-file mark, a comment, or the header again where files were joined.
    private static bool IsData(SepReader.Row row, Header header)
    {
        var first = Unquoted(row[0].Span);
        if (!first.IsEmpty && char.IsAsciiLetterOrDigit(first[0]) && !header.Cells[0].StartsWith(first[0]))
        {
            return true;
        }

        var isHeader = row.ColCount > 1 && Unquoted(first.TrimStart('\uFEFF')).SequenceEqual(header.Cells[0]) && Unquoted(row[1].Span).SequenceEqual(header.Cells[1]);
        var isComment = first is ['#', ' ', ..] or ['\u001A'] && IsBlank(row, 1);
        return !isHeader && !isComment && !IsBlank(row, 0);
    }

    private static bool IsBlank(SepReader.Row row, int from)
    {
        for (var position = from; position < row.ColCount; position++)
        {
            if (!Unquoted(row[position].Span).IsWhiteSpace())
            {
                return false;
            }
        }

        return true;
    }
}
