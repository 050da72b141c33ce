using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a table from the first sheet of a workbook that has its header. Lines are the sheet's row numbers.</summary>
internal static class SpreadsheetSource
{
    // The library asks for a code page even when it has no use for one.
    static SpreadsheetSource() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Table Read(InputFile input, TableSchema[] schemas, Recogniser? recognise, ReadingOptions options, Findings findings)
    {
        var path = input.Path;
        using var file = input.OpenSeekable();
        try
        {
            using var sheet = ExcelReaderFactory.CreateReader(new BufferedStream(file));
            var (layout, name) = Find(path, sheet, schemas, recognise, options);
            var table = new Table(path, layout, options, findings);
            ReadRows(sheet, name, SheetNotes.In(input, name), table, findings);
            if (sheet.ResultsCount > 1)
            {
                findings.Notice($"{path} has {sheet.ResultsCount} sheets, and only {Text.Quote(name)} was read.");
            }

            return table.Finish();
        }
        catch (Exception problem) when (problem is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"{path}: the file cannot be read as a workbook. It may be damaged, protected by a password, or another kind of archive. {problem.Message}", problem);
        }
    }

    private static void ReadRows(IExcelDataReader sheet, string name, SheetNotes notes, Table table, Findings findings)
    {
        var (end, isFirst, leftOut) = (int.MaxValue, true, new HashSet<int>());
        foreach (var (line, cells) in Rows(sheet, name).Skip(table.Layout.Line).Where(row => !row.Cells.All(string.IsNullOrWhiteSpace)))
        {
            var kind = table.Layout.KindOfRow?.Invoke(Array.ConvertAll(cells, Header.Cleaned)) ?? RowKind.Data;
            if (kind == RowKind.End)
            {
                end = line;
                break;
            }

            var hasUnits = isFirst && UnitsRow.Take(table, Array.ConvertAll(cells, Header.Cleaned), line, findings);
            isFirst = false;
            if (kind != RowKind.Data || hasUnits || !table.Filter.Keeps(position => cells[position]))
            {
                leftOut.Add(line);
            }
            else
            {
                table.AddRow(line, () => Array.ForEach(table.UsedPositions, position => Add(table, sheet, notes, (line, position))));
            }
        }

        var unsaved = notes.UnsavedFormulas.Where(cell => cell.Line > table.Layout.Line && cell.Line < end && !leftOut.Contains(cell.Line));
        foreach (var (line, position) in unsaved)
        {
            RefuseUnsaved(table, line, position);
        }
    }

    private static void RefuseUnsaved(Table table, int line, int position)
    {
        if (position >= table.Header.Cells.Length || table.Header.SpecAt(position) is null)
        {
            return;
        }

        var fault = $"the cell {SheetNotes.NameOf(line, position)} has a formula with no saved value. "
            + "Open the workbook in a spreadsheet and save it, or write values in place of formulas.";
        (table.LooseAt(position) ?? throw new InputException($"{table.Path}, line {line}: {fault}")).Fault ??= fault;
    }

    private static (Layout Layout, string Sheet) Find(
        string path, IExcelDataReader sheet, TableSchema[] schemas, Recogniser? recognise, ReadingOptions options)
    {
        var seen = new List<(IReadOnlyList<string> Cells, int Line, string Sheet)>();
        do
        {
            var rows = Rows(sheet).Take(Preview.Length).ToList();
            var preview = Preview.Of(path, rows.Select(row => row.Cells), options);
            if ((recognise?.Invoke(preview) ?? schemas.Select(preview.Find).MinBy(plain => plain?.Line ?? int.MaxValue)) is { } layout)
            {
                return (layout, sheet.Name);
            }

            seen.AddRange(rows.Take(Header.MostTitleRows + 1).Select(row => ((IReadOnlyList<string>)row.Cells, row.Line, sheet.Name)));
        }
        while (sheet.NextResult());

        var (header, line, name) = Header.Find(path, schemas, seen, options.Edits);
        return (new Layout(header, line), name);
    }

    private static IEnumerable<(int Line, string[] Cells)> Rows(IExcelDataReader sheet, string name)
    {
        for (sheet.Reset(); sheet.Name != name && sheet.NextResult();)
        {
        }

        return Rows(sheet);
    }

    // Lazy, so that the reader stands on each row as it is given.
    private static IEnumerable<(int Line, string[] Cells)> Rows(IExcelDataReader sheet)
    {
        for (var line = 1; sheet.Read(); line++)
        {
            yield return (line, [.. Enumerable.Range(0, sheet.FieldCount).Select(position => TextOf(sheet, position))]);
        }
    }

    private static void Add(Table table, IExcelDataReader sheet, SheetNotes notes, (int Line, int Position) cell)
    {
        var (position, value) = (cell.Position, sheet.GetValue(cell.Position));
        if (notes.Errors.TryGetValue(cell, out var error))
        {
            table.AddError(position, error);
        }
        else if (value is double number && table.IsNumber(position))
        {
            table.Add(position, number);
            NotePercentFormat(table, sheet, position);
        }
        else if (table.Header.SpecAt(position)!.Kind == CellKind.Date && TimeOf(value, notes) is { } time)
        {
            // A fraction of a day may fall just short of its minute. But the last instant of a day is that day's.
            var rounded = time.TimeOfDay.TotalMinutes < (24 * 60) - 1 ? time.AddSeconds(0.5) : time;
            table.Add(position, DateText.Of(rounded));
        }
        else
        {
            table.Add(position, TextOf(sheet, position));
        }
    }

    // A cell that shows 5% holds 0.05, whatever a row of units says.
    private static void NotePercentFormat(Table table, IExcelDataReader sheet, int position)
    {
        var (loose, numbers) = (table.LooseAt(position), table.NumberColumnAt(position));
        if ((loose?.Unit ?? numbers?.Unit) is not null && sheet.GetNumberFormatString(position)?.EndsWith('%') == true)
        {
            loose?.Unit = null;
            numbers?.HasPercentSigns = true;
        }
    }

    // A whole serial number of the usual system stays one, so that its weekdays are checked.
    private static DateTime? TimeOf(object? value, SheetNotes notes) => value switch
    {
        double days when notes.DaysToAdd > 0 || !double.IsInteger(days) => DateText.FromSerial(days + notes.DaysToAdd),
        _ => value as DateTime?,
    };

    private static string TextOf(IExcelDataReader sheet, int position) => sheet.GetValue(position) switch
    {
        null => "",
        DateTime time => Text.Of(DateOnly.FromDateTime(time)),
        // An id such as 0263494 is kept as a number whose format has the zeros.
        double number when sheet.GetNumberFormatString(position) is { Length: > 1 } format && format.All(digit => digit == '0') => number.ToString(format, CultureInfo.InvariantCulture),
        double number => number.ToString("0.###############", CultureInfo.InvariantCulture),
        bool truth => truth ? "TRUE" : "FALSE",
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };
}
