using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Members as a whole list for each date: in one cell, in a row each, across a row, or as flags under their ids.</summary>
internal static class MemberLists
{
    private static readonly ColumnSpec List = new(
        ColumnSpec.Asset.Name, CellKind.Text, [.. ColumnSpec.Asset.Aliases, "tickers", "symbols", "assets", "members", "constituents", "components", "constituent"])
    {
        MostLength = InputLimits.LineLength,
    };

    private static readonly ColumnSpec Flag = new("is member", CellKind.Number, "in index", "member", "flag", "included", "value")
    {
        IsOptional = true,
        MayBeEmpty = true,
        NanIsEmpty = true,
        TakesFlags = true,
    };

    private static readonly ColumnSpec Member = new("member", CellKind.Text) { MayBeEmpty = true };

    private static readonly string[] OfChanges = ["action", "change", "event", "add", "added", "remove", "removed", "additions", "deletions", "addedticker"];
    private static readonly char[] Separators = [',', ';', '|'];

    public static Layout? Recognise(Preview preview)
    {
        var named = preview.Find(new([Quantity.Date, List, Flag]) { Index = Quantity.Date });
        if ((named ?? preview.Find(new([Quantity.Date]) { Index = Quantity.Date })) is not { Header: var header } layout)
        {
            return null;
        }

        var (dates, rows) = (header.PositionOf(Quantity.Date), preview.RowsBelow(layout).ToList());
        if (Array.Find(header.Cells, cell => OfChanges.Contains(Text.Normalise(cell)) && cell != "ADD") is { } change)
        {
            throw new InputException(
                $"{preview.Path}: with its column {Text.Quote(change)} this is a log of changes, which does not say who was in at the start. Give spells, or a whole list for each date.");
        }

        if (named is not null)
        {
            return named;
        }

        var isFlags = rows.TrueForAll(row => row.Where((_, position) => position != dates).All(IsFlag));
        var isNumbered = header.Cells.Where((_, position) => position != dates).All(cell => cell.Length == 0 || char.IsAsciiDigit(cell[^1]));
        ColumnSpec?[] specs = [.. header.Cells.Select((_, position) => position == dates ? Quantity.Date : isFlags ? Flag : Member)];
        return isFlags || isNumbered ? layout with { Header = new Header(header.Cells, specs) } : null;
    }

    public static Membership Of(Table table, Findings findings)
    {
        var lists = new SortedDictionary<DateOnly, HashSet<string>>();
        for (var row = 0; row < table.RowCount; row++)
        {
            if (table.Texts(Quantity.Date).DateAt(row) is { } date)
            {
                lists.TryAdd(date, new(StringComparer.Ordinal));
                lists[date].UnionWith(MembersIn(table, row));
            }
        }

        // A long table that marks who is out may have rows only for changes.
        var (spells, since) = (new List<Spell>(), new Dictionary<string, DateOnly>());
        var leavers = table.Has(List) && table.Has(Flag) && table.Numbers(Flag).Contains(0) ? Leavers(table) : null;
        foreach (var (date, members) in lists)
        {
            foreach (var gone in since.Keys.Where(asset => leavers is null ? !members.Contains(asset) : leavers[date].Contains(asset)).ToList())
            {
                spells.Add(new Spell(gone, since[gone], date));
                since.Remove(gone);
            }

            members.ToList().ForEach(asset => since.TryAdd(asset, date));
        }

        findings.Recognised(table.Path, leavers is null ? "the whole list of members on each date" : "flags that stand until they are changed");
        return new Membership(table.Path, spells.Concat(since.Select(open => new Spell(open.Key, open.Value, null))).OrderBy(spell => spell.Asset, StringComparer.Ordinal))
        {
            Lists = leavers is null ? [.. lists.Select(list => (list.Key, list.Value.Count))] : [],
        };
    }

    private static bool IsFlag(string cell) =>
        NumberText.IsBlank(cell) || FlagText.Read(cell) is not null || cell is "nan" or "NaN" || Enum.GetValues<DecimalMark>().Any(mark => NumberText.Read(cell, mark) is 0 or 1);

    private static ILookup<DateOnly?, string> Leavers(Table table) =>
        Enumerable.Range(0, table.RowCount).Where(row => table.Numbers(Flag)[row] == 0).ToLookup(table.Texts(Quantity.Date).DateAt, row => table.Texts(List)[row]);

    private static IEnumerable<string> MembersIn(Table table, int row) =>
        table.Has(List) ? table.Has(Flag) && table.Numbers(Flag)[row] is not > 0 ? [] : Split(table.Texts(List)[row])
        : table.Has(Flag) ? table.UsedPositions.Where(at => table.Header.Specs[at] == Flag && table.NumbersAt(at)[row] > 0).Select(at => table.Header.Cells[at])
        : table.UsedPositions.Where(at => table.Header.Specs[at] == Member).Select(at => table.TextsAt(at)[row]).Where(id => id.Length > 0);

    // An id such as "AAPL US Equity" has spaces of its own.
    private static IEnumerable<string> Split(string cell)
    {
        var list = cell.Trim('[', ']', '{', '}');
        var isSpaced = list.IndexOfAny(Separators) < 0 && list.Count(char.IsWhiteSpace) > 2 && !list.EndsWith(" Equity", StringComparison.OrdinalIgnoreCase);
        return list.Split(isSpaced ? [' ', '\n'] : Separators).Select(id => id.Trim().Trim('\'', '"')).Where(id => id.Length > 0);
    }
}
