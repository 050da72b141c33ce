using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation;

/// <summary>When each asset was in the index: from its first day in, to its first day out. An empty date leaves that end open.</summary>
internal sealed class Membership
{
    private static readonly ColumnSpec From = new("from", CellKind.Date, "start", "start date", "from date", "added", "date added", "starting", "entry", "entry date", "valid from") { MayBeEmpty = true };
    private static readonly ColumnSpec To = new("to", CellKind.Date, "end", "end date", "to date", "thru", "until", "removed", "date removed", "ending", "exit", "exit date", "valid to") { MayBeEmpty = true, IsOptional = true };

    private readonly ILookup<string, (DateOnly? From, DateOnly? To)> _spells;

    public Membership(string path, ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(path, new TableSchema([ColumnSpec.Asset, From, To]), options, findings);
        var spells = Enumerable.Range(0, table.RowCount).Select(row => (From: table.Texts(From).DateAt(row), To: table.Has(To) ? table.Texts(To).DateAt(row) : null)).ToList();
        foreach (var (row, (from, to)) in spells.Index().Where(spell => spell.Item.From > spell.Item.To))
        {
            findings.Error($"{table.Place(row)}: the membership ends on {Text.Of(to!.Value)}, before it starts on {Text.Of(from!.Value)}.", "spell");
        }

        if (!table.Has(To))
        {
            findings.Notice($"{path} has no 'to' column, so no asset ever leaves the index.");
        }

        (Path, _spells) = (path, spells.Index().ToLookup(spell => table.Texts(ColumnSpec.Asset)[spell.Index], spell => spell.Item, StringComparer.Ordinal));
    }

    public string Path { get; }

    public IEnumerable<string> Assets => _spells.Select(asset => asset.Key);

    public bool Includes(string asset, DateOnly date) => _spells[asset].Any(spell => !(spell.From > date) && !(spell.To <= date));
}
