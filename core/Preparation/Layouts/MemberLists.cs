using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Members as a whole list for each date: in one cell, in a row each, across a row, down a column, or as flags under their ids.</summary>
internal static class MemberLists
{
    private static readonly string[] OfLists = ["tickers", "symbols", "assets", "members", "constituents", "components"];

    private static readonly ColumnSpec List = new(
        ColumnSpec.Asset.Name, CellKind.Text, [.. ColumnSpec.Asset.Aliases, .. OfLists, "constituent"])
    {
        MostLength = InputLimits.LineLength,
    };

    private static readonly ColumnSpec Flag = new(
        "is member", CellKind.Number, "in index", "member", "flag", "included", "value", "membership", "active", "is active", "in universe",
        "is constituent", "index member", "in benchmark")
    {
        IsOptional = true,
        MayBeEmpty = true,
        NanIsEmpty = true,
        TakesFlags = true,
    };

    private static readonly ColumnSpec Member = new("member", CellKind.Text) { MayBeEmpty = true };

    private static readonly string[] OfChanges =
        ["action", "change", "event", "add", "added", "remove", "removed", "additions", "deletions", "addedticker"];
    private static readonly string[] States = ["in", "out", "add", "added", "remove", "removed", "delete", "deleted", "active", "inactive"];
    private static readonly char[] Separators = [',', ';', '|'];

    public static Layout? Recognise(Preview preview)
    {
        if (preview.Rows.FirstOrDefault() is { Length: > 1 } top
            && top.All(cell => cell.Length == 0 || HeaderBlock.IsDate(cell)) && top.Any(HeaderBlock.IsDate))
        {
            return new Layout(new Header(top, Array.ConvertAll(top, cell => cell.Length > 0 ? Member : null)), 1);
        }

        var named = preview.Find(new([Quantity.Date, List, Flag]) { Index = Quantity.Date });
        if ((named ?? preview.Find(new([Quantity.Date]) { Index = Quantity.Date })) is not { Header: var header } layout)
        {
            return null;
        }

        var (dates, rows) = (header.PositionOf(Quantity.Date), preview.RowsBelow(layout).ToList());
        var hasWholeLists = named is not null && OfLists.Contains(Text.Normalise(header.Cells[header.PositionOf(List)]));
        if (!hasWholeLists && Array.Find(header.Cells, cell => OfChanges.Contains(Text.Normalise(cell)) && cell != "ADD") is { } change)
        {
            throw new InputException(
                $"{preview.Path}: with its column {Text.Quote(change)} this is a log of changes, "
                + "which does not say who was in at the start. Give spells, or a whole list for each date.");
        }

        // A list in one cell that was saved without its quotes.
        var width = rows.Select(row => row.Length).DefaultIfEmpty().Max();
        if (hasWholeLists && header.Cells.Length == 2 && dates == 0 && width > 2)
        {
            string[] names = [.. header.Cells, .. Enumerable.Repeat("", width - 2)];
            return layout with { Header = new Header(names, [Quantity.Date, .. Enumerable.Repeat(Member, width - 1)]) };
        }

        if (named is not null)
        {
            RequireNoUnknownFlag(preview.Path, header, rows);
            return named;
        }

        var isFlags = rows.TrueForAll(row => row.Where((_, position) => position != dates).All(IsFlag));
        var isNumbered = header.Cells.Where((_, position) => position != dates)
            .All(cell => cell.Length == 0 || char.IsAsciiDigit(cell[^1]));
        ColumnSpec?[] specs = [.. header.Cells.Select((_, position) => position == dates ? Quantity.Date : isFlags ? Flag : Member)];
        return isFlags || isNumbered ? layout with { Header = new Header(header.Cells, specs) } : null;
    }

    public static Membership Of(Table table, ReadingOptions options, Findings findings)
    {
        var lists = new SortedDictionary<DateOnly, HashSet<string>>();
        foreach (var (date, members) in table.Has(Quantity.Date) ? ByRow(table) : ByColumn(table, options, findings))
        {
            if (date is { } day)
            {
                lists.TryAdd(day, new(StringComparer.Ordinal));
                lists[day].UnionWith(members);
            }
        }

        // A long table that marks who is out may have rows only for changes.
        var (spells, since) = (new List<Spell>(), new Dictionary<string, DateOnly>());
        var leavers = table.Has(List) && table.Has(Flag) && table.Numbers(Flag).Contains(0) ? Leavers(table) : null;
        foreach (var (date, members) in lists)
        {
            foreach (var gone in since.Keys.Where(asset =>
                leavers is null ? !members.Contains(asset) : leavers[date].Contains(asset)).ToList())
            {
                spells.Add(new Spell(gone, since[gone], date));
                since.Remove(gone);
            }

            members.ToList().ForEach(asset => since.TryAdd(asset, date));
        }

        findings.Recognised(
            table.Path, leavers is null ? "the whole list of members on each date" : "flags that stand until they are changed");
        return new Membership(
            table.Path,
            spells.Concat(since.Select(open => new Spell(open.Key, open.Value, null)))
            .OrderBy(spell => spell.Asset, StringComparer.Ordinal))
        {
            Lists = leavers is null ? [.. lists.Select(list => (list.Key, list.Value.Count))] : [],
        };
    }

    private static IEnumerable<(DateOnly?, IEnumerable<string>)> ByRow(Table table) =>
        Enumerable.Range(0, table.RowCount).Select(row => (table.Texts(Quantity.Date).DateAt(row), MembersIn(table, row)));

    private static IEnumerable<(DateOnly?, IEnumerable<string>)> ByColumn(Table table, ReadingOptions options, Findings findings)
    {
        var dates = new TextColumn(Quantity.Date);
        Array.ForEach(table.UsedPositions, position => dates.Add(table.Header.Cells[position], table.Layout.Line));
        dates.Dates = DateColumn.Resolve(dates, table.Path, options, findings);
        return table.UsedPositions.Select((position, number) =>
            (dates.DateAt(number),
                Enumerable.Range(0, table.RowCount).Select(row => table.TextsAt(position)[row]).Where(id => id.Length > 0)));
    }

    // Ignoring it would keep the rows that it marks as out, and it might mean either.
    private static void RequireNoUnknownFlag(string path, Header header, List<string[]> rows)
    {
        foreach (var position in Enumerable.Range(0, header.Cells.Length).Where(position => header.Specs[position] is null))
        {
            var cells = rows.Select(row => row.ElementAtOrDefault(position) ?? "").Where(cell => !NumberText.IsBlank(cell)).ToList();
            var isState = cells.Count > 0 && cells.TrueForAll(cell => IsFlag(cell) || States.Contains(Text.Normalise(cell)));
            if (isState && header.PositionOf(Flag) < 0 && header.Cells[position].Length > 0)
            {
                throw new InputException(
                    $"{path}: the column {Text.Quote(header.Cells[position])} may say who is in or out. "
                    + "If so, call it 'member', with 1 for in and 0 for out. If not, remove it.");
            }
        }
    }

    private static bool IsFlag(string cell) =>
        NumberText.IsBlank(cell) || FlagText.Read(cell) is not null || cell is "nan" or "NaN"
            || Enum.GetValues<DecimalMark>().Any(mark => NumberText.Read(cell, mark) is 0 or 1);

    private static ILookup<DateOnly?, string> Leavers(Table table) =>
        Enumerable.Range(0, table.RowCount).Where(row => table.Numbers(Flag)[row] == 0)
            .ToLookup(table.Texts(Quantity.Date).DateAt, row => table.Texts(List)[row]);

    private static IEnumerable<string> MembersIn(Table table, int row) =>
        table.Has(List) ? table.Has(Flag) && table.Numbers(Flag)[row] is not > 0 ? [] : Split(table.Texts(List)[row])
        : table.Has(Flag) ? table.UsedPositions.Where(at => table.Header.Specs[at] == Flag && table.NumbersAt(at)[row] > 0)
            .Select(at => table.Header.Cells[at])
        : table.UsedPositions.Where(at => table.Header.Specs[at] == Member).Select(at => table.TextsAt(at)[row]).Where(id => id.Length > 0);

    // An id such as "AAPL US Equity" has spaces of its own.
    private static IEnumerable<string> Split(string cell)
    {
        var list = cell.Trim('[', ']', '{', '}');
        var isSpaced = list.IndexOfAny(Separators) < 0 && list.Count(char.IsWhiteSpace) > 2
            && !list.EndsWith(" Equity", StringComparison.OrdinalIgnoreCase);
        return list.Split(isSpaced ? [' ', '\n'] : Separators).Select(id => id.Trim().Trim('\'', '"')).Where(id => id.Length > 0);
    }
}
