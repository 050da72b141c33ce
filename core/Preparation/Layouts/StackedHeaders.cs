namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Fields in one header row and tickers in another, either way up: yfinance, pandas and Bloomberg's builder.</summary>
internal static class StackedHeaders
{
    public static PanelLayout? Recognise(HeaderBlock block, Quantity quantity)
    {
        var first = block.Start + 1;
        var rows = block.Rows.Where(row => row.Skip(first).Any(cell => cell.Length > 0)).ToList();
        var ofFields = rows.FindAll(row => FieldNames.Prevail(row.Skip(first), quantity) || HasTheWantedOne(row, quantity));
        if (rows.Count < 2 || !block.HoldsDates(block.Start) || (ofFields.Count == 0 && !Repeats(rows[^1], first)))
        {
            return null;
        }

        var fields = ofFields.Count == 0
            ? rows[^1]
            : Enumerable.Reverse(ofFields).MaxBy(row => row.Count(cell => quantity.Fields.Contains(FieldNames.KeyOf(cell))))!;
        var readings = Enumerable.Reverse(rows).Where(row => row != fields && !ofFields.Contains(row))
            .OrderByDescending(row => FieldNames.IsOfIds(row[block.Start]))
            .Select(ids => Columns(block, ids, fields)).Where(columns => columns.Count > 0).ToList();
        var best = readings.Find(columns => columns.DistinctBy(column => (column.Asset, column.Key)).Count() == columns.Count)
            ?? readings.FirstOrDefault();
        return best is null ? null : FieldColumns.Layout(
            "fields and tickers in several header rows", best, (block.Path, block.Line, block.Width), quantity);
    }

    // Among fields of another language, the user has renamed just this one.
    private static bool HasTheWantedOne(string[] row, Quantity quantity) =>
        row.Count(cell => cell == quantity.Value.Name || cell == quantity.Value.AdvisedName) > 1;

    private static bool Repeats(string[] row, int first) =>
        row.Skip(first).Where(cell => cell.Length > 0).CountBy(cell => cell).All(name => name.Value > 1);

    // A merged cell has its text only in its first column.
    private static List<FieldColumn> Columns(HeaderBlock block, string[] ids, string[] fields)
    {
        var (columns, asset, field) = (new List<FieldColumn>(), "", "");
        foreach (var position in Enumerable.Range(0, block.Width).Skip(block.Start + 1))
        {
            (asset, field) = (ids[position].Length > 0 ? ids[position] : asset, fields[position].Length > 0 ? fields[position] : field);
            if (ids[position].Length + fields[position].Length > 0)
            {
                columns.Add(new FieldColumn(position, block.Start, asset, field));
            }
        }

        return columns.Exists(column => column.Asset.Length == 0) ? [] : columns;
    }
}
