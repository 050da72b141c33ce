namespace Portfolio.Core.Preparation.Layouts;

/// <summary>A column of dates for each security, named or not, with its values to the right. Their rows need not line up.</summary>
internal static class DatesForEach
{
    public static PanelLayout? Recognise(HeaderBlock block, Quantity quantity)
    {
        var starts = Enumerable.Range(0, block.Width).Where(block.HoldsDates).ToList();
        var groups = starts.Zip([.. starts.Skip(1), block.Width],
            (start, end) => new Group(start, [.. Enumerable.Range(start + 1, end - start - 1).Where(IsUsed)]))
            .Where(group => group.Values.Length > 0).ToList();
        if (groups.Count < 2 || starts[0] != block.Start)
        {
            return null;
        }

        var columns = Enumerable.Range(0, block.Rows.Length).Reverse()
            .Select(row => Columns(block, row, groups, quantity)).FirstOrDefault(found => found is not null)
            ?? throw new InputException(
                $"{block.Path}: it has {groups.Count} columns of dates, and no header row that names a different security for each.");
        return FieldColumns.Layout("a column of dates for each security", columns, (block.Path, block.Line, block.Width), quantity);

        bool IsUsed(int position) => (block.HasData(position) || block.Rows[^1][position].Length > 0) && !IsRemarks(position);

        bool IsRemarks(int position) => block.HoldsWords(position) && !starts.Contains(position - 1);
    }

    // Null when this is not the row of the securities.
    private static List<FieldColumn>? Columns(HeaderBlock block, int row, List<Group> groups, Quantity quantity)
    {
        var cells = block.Rows[row];
        var joined = JoinedNames.Split(cells, quantity);
        var labels = groups.SelectMany(group => group.Values.Select(position => LabelKey(cells[position], quantity)).Distinct())
            .CountBy(key => key).Where(key => key.Value > 1).Select(key => key.Key).Concat(quantity.Fields).Append("").ToHashSet();
        var columns = new List<FieldColumn>();
        foreach (var (dates, values) in groups)
        {
            var asset = FieldNames.IsOfDates(cells[dates]) ? "" : FieldNames.OwnerOfDates(cells[dates]) ?? cells[dates];
            foreach (var position in values)
            {
                var cell = cells[position];
                (asset, var field) = labels.Contains(LabelKey(cell, quantity)) ? (asset, cell) : joined.GetValueOrDefault(cell, (cell, ""));
                columns.Add(
                    new FieldColumn(position, dates, asset, field.Length > 0 ? field : FieldInOtherRows(block, row, position, quantity)));
            }
        }

        var isOneEach = columns.GroupBy(column => column.Asset)
            .All(same => same.Key.Length > 0 && same.DistinctBy(column => column.Dates).Count() == 1);
        return isOneEach ? columns : null;
    }

    // Tickers may differ only in punctuation, or in what looks like pandas' count.
    private static string LabelKey(string cell, Quantity quantity) =>
        FieldNames.KeyOf(cell) is var key && FieldNames.IsKnown(key, quantity) ? key : cell;

    private static string FieldInOtherRows(HeaderBlock block, int ofAssets, int position, Quantity quantity)
    {
        var cells = block.Rows.Select(row => row[position]).Index()
            .Where(cell => cell.Index != ofAssets && cell.Item.Length > 0).Reverse().ToList();
        return cells.Find(cell => FieldNames.IsKnown(FieldNames.KeyOf(cell.Item), quantity)).Item
            ?? cells.Find(cell => cell.Index > ofAssets).Item ?? "";
    }

    private sealed record Group(int Dates, int[] Values);
}
