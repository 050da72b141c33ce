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
    private const string Currencies = "usd|eur|gbp|jpy|chf|cad|aud|hkd|sek|nok|dkk|nzd|sgd|cny|cnh|inr|krw|twd|brl|mxn|zar|pln";

    public static readonly string[] NamesOfWeight =
    [
        .. Schemas.Weight.Names, "weight pct", "weight percent", "weighting",
        "percent", "pct", "of fund", "of funds", "of net assets", "of portfolio",
        "of account", "percent of fund", "percent of account", "percent of portfolio",
    ];

    public static readonly string[] NamesOfMoney =
    [
        "market value", "mkt val", "mkt value", "mv", "current value", "position value",
        .. Currencies.Split('|').SelectMany(currency => new[] { $"market value {currency}", $"value {currency}" }),
        "value", "amount",
    ];

    public static readonly ColumnSpec Asset =
        ColumnSpec.Asset with { Aliases = [.. ColumnSpec.Asset.Aliases, "holding ticker", "issuer ticker"], MayBeEmpty = true };
    public static readonly ColumnSpec Class =
        new("asset class", CellKind.Text, "security type", "asset type") { IsOptional = true, MayBeEmpty = true };
    public static readonly ColumnSpec Name =
        new("name", CellKind.Text, "description", "security name") { IsOptional = true, MayBeEmpty = true, MostLength = 4096 };
    public static readonly ColumnSpec[] Labels = [Class, Name];

    public static bool HasId(Table table, int row) => table.Texts(Asset)[row] is not ("" or "-" or "--");

    public static PositionKind KindOf(Table table, int row)
    {
        var label = HasId(table, row) ? table.Texts(Asset)[row] : table.Has(Name) ? table.Texts(Name)[row] : "";
        var kind = table.Has(Class) ? table.Texts(Class)[row] : "";
        return Total().IsMatch(label) ? PositionKind.Total
            : Stock().IsMatch(kind) ? PositionKind.Security
            : Cash().IsMatch(label) || Cash().IsMatch(kind) ? PositionKind.Cash
            : Derivative().IsMatch(kind) ? PositionKind.Derivative
            : PositionKind.Security;
    }

    /// <summary>A row with no size is a note if it is prose. A lone id is a position that lacks its size.</summary>
    public static Func<string[], RowKind> NotesBeside(Header header, ColumnSpec size)
    {
        var position = header.PositionOf(size);
        return row =>
        {
            var cell = row.ElementAtOrDefault(position) ?? "";
            var hasSize = Enum.GetValues<DecimalMark>().Any(mark => NumberText.Read(cell, mark) is not null);
            var isProse = row.FirstOrDefault(each => each.Length > 0)?.Count(char.IsWhiteSpace) > 2
                && row.Count(each => each.Any(char.IsAsciiDigit)) <= 1;
            return !hasSize && isProse && (cell.Length == 0 || cell.Contains(' ')) ? RowKind.Note : RowKind.Data;
        };
    }

    [GeneratedRegex(
        @"^((grand|sub|account|portfolio|fund|net|overall)[- ]?)?totals?:?( ?\(.*\)| (" + Currencies + "))?$"
        + @"|^(sub-?)?total (of |for )?(account|portfolio|fund|net|market|value|assets?|holdings?|positions?|equit|stocks?|securit"
        + @"|invest|cash|long|short)|^(sum|nav|net asset value|net assets|portfolio value):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(
        @"^[$\[(<*_]*(cash|(cur:|cash)?(" + Currencies + @")([-_ :]*(cash|curncy|currency))?|u\.?s\.? dollars?)[\])>*_]*$"
        + @"|^cash([-_:.(/,]| (& |and |in |at |usd|eur|gbp|acc|bal|coll|equiv|hold|inv|pos|res|sweep|\(|-))"
        + @"|[ _]cash$|^money market|^[A-Z]{3}XX\*\*$|^pending activity$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Cash();

    [GeneratedRegex(@"^(equit(y|ies)|(common )?stocks?|shares?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Stock();

    [GeneratedRegex(@"\b(futures?|forwards?|fx|swaps?|options?|derivatives?|currency)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Derivative();
}
