using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Members as asset, from and to. A spell ends on its first day out, unless the file shows that it ends on its last day in.</summary>
internal static class MemberSpells
{
    public static readonly ColumnSpec From = new(
        "from", CellKind.Date, "start", "start date", "from date", "added", "date added", "starting", "entry", "entry date", "valid from",
        "mbrstartdt", "first date", "first day", "in date", "date in", "effective from", "first day in")
    {
        MayBeEmpty = true,
    };

    private static readonly string[] OfLastDayIn =
        ["thru", "ending", "through", "thru date", "through date", "mbrenddt",
            "last date", "last day", "last day in", "last", "to inclusive"];

    private static readonly string[] OfFirstDayOut =
        ["removed", "date removed", "exit", "exit date", "out date", "date out", "first day out"];

    private static readonly ColumnSpec To = new(
        "to", CellKind.Date, ["end", "end date", "to date", "until", "valid to", "effective to", .. OfLastDayIn, .. OfFirstDayOut])
    {
        MayBeEmpty = true,
        IsOptional = true,
    };

    public static TableSchema Schema { get; } = new([ColumnSpec.Asset, From, To]);

    public static Membership Of(Table table, DateOnly[] priceDates, Findings findings)
    {
        var spells = Enumerable.Range(0, table.RowCount)
            .Select(row => new Spell(
                table.Texts(ColumnSpec.Asset)[row], table.Texts(From).DateAt(row), table.Has(To) ? table.Texts(To).DateAt(row) : null))
            .ToList();
        foreach (var (row, (_, from, to)) in spells.Index().Where(spell => spell.Item.From > spell.Item.To))
        {
            findings.Error(
                $"{table.Place(row)}: the membership ends on {Text.Of(to!.Value)}, before it starts on {Text.Of(from!.Value)}.", "spell");
        }

        if (!table.Has(To))
        {
            var unused = table.Header.Cells.Where((_, position) => table.Header.Specs[position] is null)
                .Select(cell => Text.Quote(cell)).ToList();
            var hint = unused.Count > 0 ? $" It has {Text.Sample(unused)}, which nothing reads." : "";
            findings.Notice($"{table.Path} has no 'to' column, so no asset ever leaves the index.{hint}");
        }
        else if (SignOfLastDayIn(table.Header.Cells[table.Header.PositionOf(To)], spells, priceDates) is { } sign)
        {
            findings.Recognised(table.Path, $"spells that end on their last day in, since {sign}");
            spells = spells.ConvertAll(spell =>
                spell.To is { } last && last < DateOnly.MaxValue ? spell with { To = FirstDayOut(last, priceDates) } : spell);
        }

        return new Membership(table.Path, spells);
    }

    // The next spell may start only after a weekend, and a rebalance can fall in that.
    private static DateOnly FirstDayOut(DateOnly last, DateOnly[] priceDates)
    {
        var at = Array.BinarySearch(priceDates, last.AddDays(1));
        var isClosure = at < 0 && ~at < priceDates.Length && priceDates[~at].DayNumber - last.DayNumber <= Schedule.LongestClosure + 1;
        return isClosure ? priceDates[~at] : last.AddDays(1);
    }

    // An index replaces a member at once: one spell starts where another ends, or else on the day after.
    private static string? SignOfLastDayIn(string column, List<Spell> spells, DateOnly[] priceDates)
    {
        var key = Text.Normalise(column);
        if (OfLastDayIn.Concat(OfFirstDayOut).Select(Text.Normalise).Contains(key))
        {
            return OfLastDayIn.Select(Text.Normalise).Contains(key) ? $"the column is called {Text.Quote(column)}" : null;
        }

        var ended = spells.FindAll(spell => spell.To < DateOnly.MaxValue);
        var starts = spells.Where(spell => spell.From is not null).ToLookup(spell => spell.From!.Value, spell => spell.Asset);
        var onTheDay = ended.Count(spell => starts[spell.To!.Value].Any(asset => asset != spell.Asset || spell.From != spell.To));
        var onTheNext = ended.FindAll(spell => StartingAfter(spell).Any());
        // The column 'to' has a stated meaning, which only an asset's own spells overrule.
        var isShown = onTheNext.Count > onTheDay
            && (key != To.Name || onTheNext.Exists(spell => StartingAfter(spell).Contains(spell.Asset)));
        return isShown ? "the next ones start on the day after" : null;

        IEnumerable<string> StartingAfter(Spell spell) =>
            starts[spell.To!.Value.AddDays(1)].Concat(starts[FirstDayOut(spell.To.Value, priceDates)]);
    }
}
