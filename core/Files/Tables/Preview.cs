namespace Portfolio.Core.Files.Tables;

/// <summary>A file's first rows, from which its layout is told before it is read.</summary>
/// <param name="Path">The file, for messages.</param>
/// <param name="Rows">One for each line, from the first, with its cells cleaned and renamed. A row of units is left empty.</param>
/// <param name="IdName">The name of the column of ids that goes before any other, if one does.</param>
internal sealed record Preview(string Path, string[][] Rows, string? IdName)
{
    /// <summary>The titles, the header, and enough data to tell dates from numbers.</summary>
    public const int Length = Header.MostTitleRows + 20;

    private IReadOnlyCollection<string> Renamed { get; init; } = [];

    public static Preview Of(string path, IEnumerable<IEnumerable<string>> rows, ReadingOptions options)
    {
        var given = new HashSet<string>();
        string[][] renamed = [.. rows.Select(row => options.Edits.Renamed([.. row.Select(Header.Cleaned)], given))];
        foreach (var at in Enumerable.Range(1, Math.Max(renamed.Length - 1, 0)))
        {
            if (Unit.IsRowOfThem(renamed[at]) && MayHaveUnits(renamed[at - 1]))
            {
                renamed[at] = [];
            }
        }

        return new(path, renamed, options.IdName) { Renamed = given };
    }

    public static bool IsBlank(string[] row) => row.All(cell => cell.Length == 0);

    /// <summary>The first row that is a header of a schema; null when none is.</summary>
    public Layout? Find(TableSchema schema)
    {
        var headers =
            from row in Rows.Take(Header.MostTitleRows + 1).Index()
            where row.Item.Any(cell => cell.Any(char.IsLetter)) || schema.Index is not null && row.Item is ["", not "", ..]
            select new Layout(new Header(schema with { IdName = IdName, Renamed = Renamed }, row.Item), row.Index + 1);
        var found = headers.FirstOrDefault(layout => layout.Header.IsComplete);
        found?.Header.CheckForRepeats($"{Path}, line {found.Line}");
        return found;
    }

    public IEnumerable<string[]> RowsAbove(Layout layout) => Rows.Take(layout.Line - 1).Where(row => !IsBlank(row));

    public IEnumerable<string[]> RowsBelow(Layout layout) => Rows.Skip(layout.Line).Where(row => !IsBlank(row));

    // Under a row with repeats, such as fields, EUR and GBP are tickers.
    private static bool MayHaveUnits(string[] header)
    {
        var names = Array.FindAll(header, cell => cell.Length > 0);
        return names.Length > 1 && names.Distinct().Count() == names.Length;
    }
}
