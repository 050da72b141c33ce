using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>CRSP's daily and monthly stock files, under their old column names and their new ones.</summary>
internal static class Crsp
{
    public const string IdName = "permno";

    public static readonly ColumnSpec Id = new(IdName, CellKind.Text, ["lpermno", .. ColumnSpec.Asset.Names]);
    public static readonly ColumnSpec Date =
        Quantity.Date with { Aliases = ["dlycaldt", "mthcaldt", "caldt", .. Quantity.Date.Aliases, "yyyymmdd", "yyyymm"] };
    public static readonly ColumnSpec Return = Coded("ret", "dlyret", "mthret", "retx", "dlyretx", "mthretx", "return");
    public static readonly ColumnSpec Price = Coded("prc", "dlyprc", "mthprc");
    public static readonly ColumnSpec Factor = Coded("cfacpr", "dlycumfacpr", "mthcumfacpr");
    public static readonly ColumnSpec Shares = Coded("shrout");
    public static readonly ColumnSpec Cap = Coded("dlycap", "mthcap");
    public static readonly ColumnSpec DelistingReturn = Coded("dlret", "delret");
    public static readonly ColumnSpec DelistingCode = Coded("dlstcd");
    public static readonly ColumnSpec DelistingFlag = new("dlydelflg", CellKind.Text, "mthdelflg") { IsOptional = true, MayBeEmpty = true };

    public static PanelLayout? Recognise(Preview preview, Quantity quantity)
    {
        var isCaps = ReferenceEquals(quantity, Quantity.Caps);
        ColumnSpec[] values = isCaps ? [Price, Shares, Cap] : [Return, Price, Factor, DelistingReturn, DelistingCode, DelistingFlag];
        if (!(isCaps || quantity.GivesReturns) || preview.Find(new([Id, Date, .. values])) is not { Header: var header } layout)
        {
            return null;
        }

        // A table that has its own adjusted prices or caps is a plain one.
        var isPlain = !ReferenceEquals(quantity, Quantity.Returns) && preview.Find(quantity.LongForm) is not null;
        var isCrsp = IsId(Name(Id)) || Has(DelistingReturn);
        var source = isCaps ? Has(Cap) ? Name(Cap) : Has(Price) && Has(Shares) ? $"{Name(Price)} times {Name(Shares)}" : null
            : Has(Return) ? Name(Return)
            : !Has(Price) || !ReferenceEquals(quantity, Quantity.Prices) ? null
            : Has(Factor) ? $"{Name(Price)} over {Name(Factor)}" : Name(Price);
        var delistings = Has(DelistingReturn) ? $", with {Name(DelistingReturn)}" : "";
        var description = $"CRSP, by {Name(Id).ToUpperInvariant()}, using {source}{delistings}";
        return isPlain || !isCrsp || source is null
            ? null
            : new(layout, description, (table, draft) => new CrspRows(table, draft).Collect());

        bool Has(ColumnSpec spec) => header.PositionOf(spec) >= 0;

        string Name(ColumnSpec spec) => header.Cells[header.PositionOf(spec)];
    }

    public static bool IsId(string cell) => Text.Normalise(cell) is IdName or "lpermno";

    private static ColumnSpec Coded(string name, params string[] aliases) =>
        new(name, CellKind.Number, aliases) { IsOptional = true, MayBeEmpty = true, NanIsEmpty = true, LetterIsEmpty = true };
}
