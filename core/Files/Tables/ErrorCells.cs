namespace Portfolio.Core.Files.Tables;

/// <summary>The cells that hold a spreadsheet's or a vendor's error, and were read as empty.</summary>
internal sealed class ErrorCells
{
    private readonly List<(int Row, int Position, string Text)> _cells = [];

    /// <summary>Bloomberg follows #N/A with its reason. With none, it only says that there is no value.</summary>
    public static bool IsVendors(ReadOnlySpan<char> text) =>
        text.StartsWith("#N/A ", StringComparison.OrdinalIgnoreCase) && !NumberText.IsBlank(text);

    public void Add(int row, int position, string text) => _cells.Add((row, position, text));

    /// <summary>Once the dates are known. Errors in consecutive rows of a wide table's column are named together.</summary>
    public void Report(Table table, Findings findings)
    {
        var specs = table.Header.Specs;
        var assets = Array.FindIndex(specs, spec => spec?.Name == ColumnSpec.Asset.Name && spec.Kind == CellKind.Text);
        var runs = _cells.GroupBy(cell => (cell.Position, cell.Text))
            .SelectMany(column => column.Index().GroupBy(each => assets < 0 ? each.Item.Row - each.Index : each.Index, each => each.Item));
        foreach (var run in runs)
        {
            var ((row, position, text), count) = (run.First(), run.Count());
            var dates = Array.FindLastIndex(specs, position, spec => spec?.Kind == CellKind.Date);
            dates = dates >= 0 ? dates : Array.FindIndex(specs, spec => spec?.Kind == CellKind.Date);
            var (asset, date) = (assets >= 0 ? table.TextsAt(assets)[row] : table.Header.Cells[position],
                dates >= 0 ? table.TextsAt(dates).DateAt(row) : null);
            var cell =
                $"{(assets >= 0 ? $"{table.Header.Cells[position]} of " : "")}{Text.Quote(asset)}{(date is { } day ? $" on {Text.Of(day)}" : "")}";
            var others = count > 1 ? $", like the {Text.Count(count - 1, "cell")} below it" : "";
            findings.Add(
                new Flaw("error cell", asset, date, count,
                $"{table.Place(row)}: {cell} holds the error {Text.Quote(text)}{others}. It is read as empty."));
        }
    }
}
