using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a table from delimited text, whose rows Sep splits.</summary>
internal static class DelimitedSource
{
    private const int RowsToJudgeSize = 500;
    private const int RowsToJudgeAgain = 1_000_000;

    public static Table Read(InputFile file, TableSchema[] schemas, Recogniser? recognise, ReadingOptions options, Findings findings) =>
        TextFile.Read(file, options, findings, (open, own) =>
        {
            using var text = open();
            var (layout, delimiter, written) =
                DelimitedHead.Pass(file.Path, text, schemas, recognise is null ? null : (recognise, open), options);
            var table = new Table(file.Path, layout, options, own);
            ReadRows(text, file.Length(), delimiter, written.Length > 1 ? written : layout.Header.Cells, table, own);
            return table.Finish(favoursPoint: delimiter != ';');
        });

    public static SepReaderOptions OptionsFor(char delimiter) => new(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true };

    public static string[] CellsOf(SepReader.Row row) => Array.ConvertAll(row[..].ToStringsArray(), cell => Unquoted(cell).ToString());

    public static InputException TooLong() =>
        new($"the line is longer than {InputLimits.LineLength:N0} characters, which is the limit. A quote may be left open.");

    // Sep can do this too, but then pays for it in every cell.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell) => cell.IsEmpty || (cell[0] > '"' && cell[^1] > '"') ? cell : Unpadded(cell);

    private static ReadOnlySpan<char> Unpadded(ReadOnlySpan<char> cell) => cell.Trim(' ') switch
    {
        ['"', .. var inner, '"'] => inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner,
        var text => text,
    };

    private static void ReadRows(TextReader text, long length, char delimiter, string[] header, Table table, Findings findings)
    {
        var (headerLine, isFirst) = (table.Layout.Line, true);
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

                var kind = table.Layout.KindOfRow?.Invoke(Array.ConvertAll(CellsOf(row), Header.Cleaned)) ?? RowKind.Data;
                if (kind == RowKind.End)
                {
                    break;
                }

                if (nextLine - line > 1 || (row.ColCount < columns && kind == RowKind.Data))
                {
                    CheckQuotes(row.Span, delimiter);
                }

                if (kind == RowKind.Data && IsData(row, header))
                {
                    if (!isFirst || !UnitsRow.Take(table, Array.ConvertAll(CellsOf(row), Header.Cleaned), line, findings))
                    {
                        AddRow(row, line, delimiter, table, findings);
                    }

                    isFirst = false;
                }

                (line, characters) = (nextLine, characters + row.Span.Length + 1);
                if (row.RowIndex is RowsToJudgeSize or RowsToJudgeAgain)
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

        if (!IsKept(row, table.Filter))
        {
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

    private static bool IsKept(SepReader.Row row, RowFilter filter)
    {
        var positions = filter.Positions;
        for (var number = 0; number < positions.Length; number++)
        {
            if (!filter.Keeps(number, positions[number] < row.ColCount ? Unquoted(row[positions[number]].Span) : []))
            {
                return false;
            }
        }

        return true;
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
    private static bool IsData(SepReader.Row row, string[] header)
    {
        var first = Unquoted(row[0].Span);
        if (!first.IsEmpty && char.IsAsciiLetterOrDigit(first[0]) && !header[0].StartsWith(first[0]))
        {
            return true;
        }

        var isHeader = row.ColCount > 1
            && Unquoted(first.TrimStart('\uFEFF')).SequenceEqual(header[0]) && Unquoted(row[1].Span).SequenceEqual(header[1]);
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
