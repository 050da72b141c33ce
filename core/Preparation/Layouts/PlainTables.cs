using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>A long table of date, asset and value; a wide one with a column for each asset; and one asset's file among many.</summary>
internal static class PlainTables
{
    public static void CollectLong(Table table, PanelDraft draft)
    {
        var assets = table.Texts(Quantity.Asset);
        var (cells, ids) = (table.Header.Cells, table.Header.Cells[table.Header.PositionOf(Quantity.Asset)]);
        if (draft.Quantity.GivesReturns && cells.Any(Crsp.IsId) && !Crsp.IsId(ids))
        {
            draft.Findings.Notice(
                $"{table.Path}: assets are told by {Text.Quote(ids)}, which can change. To use PERMNO, remove that column.", "ids");
        }

        Collect(table, draft, assets.Values.Zip(assets.RowsByValue()));
    }

    public static void CollectWide(Table table, PanelDraft draft)
    {
        var (cells, dates) = (table.Header.Cells, table.Header.PositionOf(Quantity.Date));
        RequireOneColumnOfDates(table, dates);
        if (ReferenceEquals(draft.Quantity, Quantity.Prices))
        {
            NameGrid.Check(table, draft.Findings);
        }

        PriceBars.Refuse(table, draft.Quantity);
        foreach (var position in table.UsedPositions.Where(position => position != dates && table.FirstWordAt(position) is null)
            .Union(table.OtherPositions))
        {
            draft.AddColumn(table, cells[position], dates, position);
        }
    }

    /// <summary>A header that names no column of dates, over a first column that holds them.</summary>
    public static Layout? WideByContent(HeaderBlock block, Preview preview, Quantity quantity)
    {
        if (block.Rows[^1][block.Start] is var corner && HeaderBlock.IsDate(corner))
        {
            throw new InputException(
                $"{block.Path}: it starts with the date {Text.Quote(corner)}, and has no header that names its columns.");
        }

        var ids = Array.FindLast(block.Rows, row => FieldNames.IsOfIds(row[block.Start])) ?? block.Rows[^1];
        var names = ids.Select((cell, position) => position == block.Start ? Quantity.Date.Name : cell).ToArray();
        var header = new Header(quantity.WideForm, names);
        if (!block.HoldsDates(block.Start) || !header.IsComplete || preview.Rows.Length == 1 && block.Rows[^1][block.Start].Length > 0)
        {
            return null;
        }

        header.CheckForRepeats($"{block.Path}, line {block.Line}");
        return new Layout(header, block.Line);
    }

    /// <summary>Refuses a long table that lacks the wanted column, whose other columns would pass for assets.</summary>
    public static void RequireValueColumn(Preview preview, Quantity quantity)
    {
        if (preview.Find(new([Quantity.Date, Quantity.Asset])) is not { Header: var header } layout)
        {
            return;
        }

        var (dates, rows) =
            (header.PositionOf(Quantity.Date), preview.RowsBelow(layout).Where(row => row.Length >= header.Cells.Length).ToList());
        var ids = rows.Select(row => row[header.PositionOf(Quantity.Asset)]).ToList();
        var isNamedSo = new Header(quantity.WideForm, header.Cells) is { IsComplete: false }
            || header.Cells.Any(cell => Text.Normalise(cell) == Crsp.IdName);
        var hasIds = ids.Count > 1
            && (ids.TrueForAll(id => id.Any(char.IsLetter) && !NumberText.IsBlank(id))
            && rows.DistinctBy(row => row[dates]).Count() < rows.Count);
        if (isNamedSo || hasIds)
        {
            var hint = ReferenceEquals(quantity, Quantity.Prices) && preview.Find(Quantity.Returns.LongForm) is not null
                ? " Give returns with --returns."
                : "";
            throw new InputException(
                $"{preview.Path}, line {layout.Line}: the header has no column '{quantity.Value.Name}'. "
                + $"It has {header.ListCells()}.{hint} {Header.HowToName(quantity.Value)}");
        }
    }

    /// <summary>Refuses one security's fields, which would pass for a few assets.</summary>
    public static void RequireAssets(string path, Layout wide, Quantity quantity)
    {
        var names = wide.Header.Cells.Where((cell, position) => cell.Length > 0 && wide.Header.Specs[position] is null).ToList();
        var keys = names.ConvertAll(FieldNames.KeyOf);
        var hasBar = keys.Contains("open") && keys.Contains("high") && keys.Contains("low");
        var hasClose = keys.Intersect(Quantity.Prices.Fields).Any();
        if ((hasBar && hasClose) || (names.Count > 1 && (hasBar || hasClose) && FieldNames.Prevail(names, quantity)))
        {
            var fields = names.Where(name => FieldNames.IsKnown(FieldNames.KeyOf(name), quantity)).ToList();
            throw new InputException(
                $"{path}: the columns {Text.Sample(fields)} are one stock's prices, not assets. "
                + $"Add a 'ticker' column, name one with {Rename.Flag("COLUMN", "ticker")}, or give a folder with a file for each ticker.");
        }
    }

    /// <summary>One of many files, which has one asset's fields and is named for it.</summary>
    public static PanelLayout? NamedByFile(Preview preview, Quantity quantity)
    {
        var schema = new TableSchema([Quantity.Date, quantity.Value, .. quantity.Asides]) { Index = Quantity.Date };
        if (preview.Find(schema) is not { Header: var header } layout
            || preview.Find(new([Quantity.Date, ColumnSpec.Asset, quantity.Value])) is not null)
        {
            return null;
        }

        var (dates, values) = (header.PositionOf(Quantity.Date), header.PositionOf(quantity.Value));
        var isOneAsset = preview.RowsBelow(layout).Where(row => row.Length > dates).CountBy(row => row[dates]).All(date => date.Value == 1);
        var isOfFields = header.Cells[values].Any(char.IsLower)
            || header.Cells.Count(cell => FieldNames.IsKnown(FieldNames.KeyOf(cell), quantity)) * 3 >= header.Cells.Length - 1;
        if (!isOfFields || HeaderBlock.Of(preview)?.Line > layout.Line
            && preview.RowsBelow(layout).FirstOrDefault() is [var first, ..] && !HeaderBlock.IsDate(first))
        {
            return null;
        }

        var (name, stem) = (Array.FindIndex(header.Cells, cell => Text.Normalise(cell) == "name"), OwnerOf(preview.Path));
        var labels = name < 0 ? [] : preview.RowsBelow(layout).Select(row => row.ElementAtOrDefault(name) ?? "").Distinct().ToList();
        if (labels.Count > 1 && (!isOneAsset || labels.Count == preview.RowsBelow(layout).Count()))
        {
            return null;
        }

        // Such as AAPL_data.csv, whose column 'Name' says AAPL.
        var asset = labels is [{ Length: > 0 } label] && stem.StartsWith($"{label}_", StringComparison.Ordinal) ? label : stem;
        return new(layout with { MayBeEmpty = true }, $"a file for each ticker, using {Text.Quote(header.Cells[values])}", (table, draft) =>
        {
            draft.IsNamedByFiles = true;
            Collect(table, draft, [(asset, [.. Enumerable.Range(0, table.RowCount)])]);
        });
    }

    // From a table that has one column of values, and perhaps some that say what they mean.
    private static void Collect(Table table, PanelDraft draft, IEnumerable<(string Asset, int[] Rows)> assets)
    {
        var (header, dates) = (table.Header, table.Header.PositionOf(Quantity.Date));
        var position = header.PositionOf(draft.Quantity.Value);
        var (field, money) = (header.Cells[position], MoneyColumn.Of(table, position));
        var asides = PriceAdjustments.Columns.Select(header.PositionOf).Where(at => at >= 0 && Quantity.MayBeUnadjusted(field)).ToList();
        if (ReferenceEquals(draft.Quantity, Quantity.Prices))
        {
            draft.Quoted.Note(table.Path, field, [.. header.Cells.Where((_, at) => at != position && !asides.Contains(at))]);
        }

        // Shares of a whole have no currency.
        var isMoney = !ReferenceEquals(draft.Quantity, Quantity.Weights) || PositionRows.IsOfMoney(field);
        var addAsides = asides.ConvertAll(at => draft.Quoted.Aside(table, at, header.Cells[at], dates));
        foreach (var (asset, rows) in assets)
        {
            draft.Add(table, asset, dates, table.NumbersAt(position), rows);
            draft.Currencies.Add(asset, money, isMoney ? rows : []);
            addAsides.ForEach(add => add(asset, rows));
        }
    }

    // AAPL.csv, AAPL/prices.csv, or a partition such as ticker=AAPL/part-0.parquet.
    private static string OwnerOf(string path)
    {
        var (name, folder) = (TableFile.NameOf(path), Path.GetFileName(Path.GetDirectoryName(path)) ?? "");
        return folder.Split('=', 2) is [var key, var id] && FieldNames.IsOfIds(key) ? Uri.UnescapeDataString(id)
            : name is "prices" or "returns" or "data" or "history" or "daily" ? folder
            : name;
    }

    private static void RequireOneColumnOfDates(Table table, int dates)
    {
        var values = table.OtherPositions;
        foreach (var other in table.UsedPositions.Except(values)
            .Where(position => table.FirstWordAt(position) is { } word && HeaderBlock.IsDate(word)))
        {
            var (left, right) = (Math.Min(dates, other), Math.Max(dates, other));
            if (values.Any(position => position > left && position < right) && values.Any(position => position < left || position > right))
            {
                throw new InputException(
                    $"{table.Path}: columns {left + 1} and {right + 1} both hold dates, and it is not clear whose they are. "
                    + "Put each security's dates to the left of its values.");
            }
        }
    }
}
