using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a table from the first sheet of a workbook that has its header. Lines are the sheet's row numbers.</summary>
internal static class SpreadsheetSource
{
    // The library asks for a code page even when it has no use for one.
    static SpreadsheetSource() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Table Read(InputFile input, TableSchema[] schemas, ReadingOptions options, Findings findings)
    {
        var path = input.Path;
        using var file = input.OpenSeekable();
        try
        {
            using var sheet = ExcelReaderFactory.CreateReader(new BufferedStream(file));
            var (header, line, name) = Header.Find(path, schemas, FirstRows(sheet));
            var (table, errors) = (new Table(path, header, options, findings), WorkbookErrors.In(input, name));
            while (sheet.Read())
            {
                line++;
                if (Enumerable.Range(0, sheet.FieldCount).Any(position => TextOf(sheet, position).Trim().Length > 0))
                {
                    table.AddRow(line, () => Array.ForEach(table.UsedPositions, position => Add(table, sheet, position, errors.GetValueOrDefault((line, position)))));
                }
            }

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

    // Lazy, so that the reader stands on the header once that is found.
    private static IEnumerable<(IReadOnlyList<string> Cells, int Line, string Sheet)> FirstRows(IExcelDataReader sheet)
    {
        do
        {
            for (var line = 1; line <= Header.MostTitleRows + 1 && sheet.Read(); line++)
            {
                yield return ([.. Enumerable.Range(0, sheet.FieldCount).Select(position => TextOf(sheet, position))], line, sheet.Name);
            }
        }
        while (sheet.NextResult());
    }

    private static void Add(Table table, IExcelDataReader sheet, int position, string? error)
    {
        if (error is not null)
        {
            table.AddError(position, error);
        }
        else if (sheet.GetValue(position) is double number && table.IsNumber(position))
        {
            table.Add(position, number);
        }
        else
        {
            table.Add(position, TextOf(sheet, position));
        }
    }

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
