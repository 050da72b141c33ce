using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Finds the column that tells apart two rows of one asset and date, such as a series or an exchange.</summary>
internal static class RepeatedRows
{
    /// <summary>It names no file, so that a folder of them gives it once.</summary>
    public static string Advice(InputFile file, Table table, PanelDraft draft, ReadingOptions options)
    {
        var (header, (asset, line, laterLine)) = (table.Header, draft.FirstRepeat!.Value);
        if (header.Schema.Others is not null)
        {
            return $"The header has {header.ListCells()}. If each row is one asset's, name its columns with "
                + $"{Rename.Flag("COLUMN", "asset")} and {Rename.Flag("COLUMN", draft.Quantity.Value.AdvisedName)}.";
        }

        var ignored = IgnoredColumns(file, table, asset, options);
        var rows = Enumerable.Range(0, ignored?.RowCount ?? 0)
            .Where(row => ignored!.LineOf(row) == line || ignored.LineOf(row) == laterLine);
        if (rows.ToList() is not [var first, var second] || Telling(ignored!, first, second) is not { } column)
        {
            return $"If a column tells such rows apart, keep one kind with {new RowCondition("COLUMN", "VALUE", IsNegated: false)}. "
                + $"The header has {header.ListCells()}.";
        }

        var (name, kinds) = (column.Spec.Name, new[] { column[first], column[second] }.Order(StringComparer.Ordinal).ToList());
        return $"Such rows differ in {Text.Quote(name)}, as {Text.Quote(kinds[0])} and {Text.Quote(kinds[1])}. "
            + $"Keep one kind, as with {new RowCondition(name, kinds[0], IsNegated: false)}.";
    }

    // One asset's rows again, with the columns that the first reading had no use for.
    private static Table? IgnoredColumns(InputFile file, Table table, string asset, ReadingOptions options)
    {
        var header = table.Header;
        var specs = header.Cells.Select((cell, position) => cell.Length > 0 && header.Specs[position] is null or { Kind: CellKind.Loose }
            ? new ColumnSpec(cell, CellKind.Text) { MayBeEmpty = true, MostValues = int.MaxValue }
            : null).ToArray();
        if (specs.All(spec => spec is null))
        {
            return null;
        }

        var ids = Array.FindIndex(header.Specs, spec => spec?.Name is "asset" or Crsp.IdName);
        var edits = new TableEdits([], ids < 0 ? [] : [new RowCondition(header.Cells[ids], asset, IsNegated: false)]);
        var (layout, unheard) = (new Layout(new Header(header.Cells, specs), table.Layout.Line), new Findings());
        return unheard.Attempt(() => TableFile.Read(file, [], options with { Edits = edits }, unheard, _ => layout));
    }

    // Words before figures, and then the fewest different values.
    private static TextColumn? Telling(Table table, int first, int second) => table.UsedPositions.Select(table.TextsAt)
        .Where(column => column[first] != column[second] && (HasWords(column) || 4 * column.Values.Count <= table.RowCount))
        .OrderByDescending(HasWords).ThenBy(column => column.Values.Count).FirstOrDefault();

    private static bool HasWords(TextColumn column) => column.Values.Any(value => value.Any(char.IsLetter));
}
