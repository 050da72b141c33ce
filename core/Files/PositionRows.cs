using System.Text.RegularExpressions;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

internal enum PositionKind
{
    Security,
    Cash,

    /// <summary>A future, a forward or the like.</summary>
    Derivative,
    Total,
}

/// <summary>Tells the securities in a list of positions from its lines of cash, totals and notes.</summary>
internal static partial class PositionRows
{
    public static readonly string[] NamesOfWeight =
    [
        .. Schemas.Weight.Names, "weight pct", "weight percent", "weighting",
        "percent", "pct", "of fund", "of funds", "of net assets", "of portfolio",
        "of account", "percent of fund", "percent of account", "percent of portfolio",
        "of market value", "of holdings", "of nav", "of total net assets", "of assets", "percent of net assets", "of acct of account",
    ];

    public static readonly string[] NamesOfMoney =
    [
        "market value", "mkt val", "mkt value", "mv", "current value", "position value",
        "mkt val market value", "total value", "total market value", "current market value", "holding value", "valuation",
        "value", "amount",
    ];

    public static readonly ColumnSpec Asset = ColumnSpec.Asset with { MayBeEmpty = true };
    public static readonly ColumnSpec Class =
        new("asset class", CellKind.Text, "security type", "asset type") { IsOptional = true, MayBeEmpty = true };
    public static readonly ColumnSpec Name =
        new("name", CellKind.Text, "description", "security name", "investment name", "holding name", "security description")
        {
            IsOptional = true,
            MayBeEmpty = true,
            MostLength = 4096,
        };

    // Fidelity's says Cash for any stock that is not on margin.
    private static readonly ColumnSpec Type = new("type", CellKind.Text) { IsOptional = true, MayBeEmpty = true };

    public static ColumnSpec[] Labels => [Class, Name, Type];

    public static bool IsBond(Table table, int row) => Bond().IsMatch($"{CellOf(Class, table, row)} {CellOf(Type, table, row)}");

    public static bool HasId(Table table, int row) => IsId(table.Texts(Asset)[row]);

    public static bool IsId(string cell) => cell is not ("" or "-" or "--");

    public static bool IsOfMoney(string header) => Header.IsAmong(header, NamesOfMoney);

    public static PositionKind KindOf(Table table, int row)
    {
        var (name, type) = (CellOf(Name, table, row), CellOf(Type, table, row));
        return KindOf(HasId(table, row) ? table.Texts(Asset)[row] : name, $"{name}, {type}", CellOf(Class, table, row));
    }

    /// <param name="label">Its id, or else its name.</param>
    /// <param name="name">What describes it. Empty if the table has nothing.</param>
    /// <param name="kind">Its class, likewise.</param>
    public static PositionKind KindOf(string label, string name, string kind) =>
        Total().IsMatch(label) ? PositionKind.Total
        : Stock().IsMatch(kind) ? PositionKind.Security
        : Cash().IsMatch(label) || Cash().IsMatch(kind) || MoneyFund().IsMatch(name) ? PositionKind.Cash
        : Derivative().IsMatch(kind) ? PositionKind.Derivative
        : PositionKind.Security;

    /// <summary>A row with no size is a note if it is prose. A lone id is a position that lacks its size.</summary>
    public static Func<string[], RowKind> NotesBeside(Header header, ColumnSpec size)
    {
        var position = header.PositionOf(size);
        return row =>
        {
            var cell = row.ElementAtOrDefault(position) ?? "";
            var hasSize = NumberText.IsNumber(cell);
            var isProse = row.FirstOrDefault(each => each.Length > 0)?.Count(char.IsWhiteSpace) > 2
                && row.Count(each => each.Any(char.IsAsciiDigit)) <= 1;
            return !hasSize && isProse && (cell.Length == 0 || cell.Contains(' ')) ? RowKind.Note : RowKind.Data;
        };
    }

    private static string CellOf(ColumnSpec spec, Table table, int row) => table.Has(spec) ? table.Texts(spec)[row] : "";

    [GeneratedRegex(@"\b(bonds?|fixed income|treasury|notes?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Bond();

    [GeneratedRegex(
        @"^((grand|sub|account|portfolio|fund|net|overall)[- ]?)?totals?:?( ?\(.*\)| (" + Currencies.Codes + "))?$"
        + @"|^(sub-?)?total (of |for )?(account|portfolio|fund|net|market|value|assets?|holdings?|positions?|equit|stocks?|securit"
        + @"|invest|cash|long|short)|^(sum|nav|net asset value|net assets|portfolio value):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(
        @"^[$\[(<*_]*(cash|(cur:|cash)?(" + Currencies.Codes + @")([-_ :]*(cash|curncy|currency))?|u\.?s\.? dollars?)[\])>*_]*$"
        + @"|^cash([-_:.(/,]| (& |and |in |at |usd|eur|gbp|acc|bal|coll|equiv|hold|inv|pos|res|sweep|\(|-))"
        + @"|[ _]cash$|^money market|^[A-Z]{3}XX$|^[A-Z]+[0-9]*\*\*$|^pending activity$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Cash();

    [GeneratedRegex(
        @"\b(money ?(market|mkt|fund)|mmkt|mmf|cash (reserves?|fund|sweep)|(deposit|bank) sweep|sweep (account|fund)|liquidity fund)\b",
        RegexOptions.IgnoreCase)]
    private static partial Regex MoneyFund();

    [GeneratedRegex(@"^(equit(y|ies)|(common )?stocks?|shares?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Stock();

    [GeneratedRegex(@"\b(futures?|forwards?|fx|swaps?|options?|derivatives?|currency)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Derivative();
}
