using System.Text.RegularExpressions;

namespace Portfolio.Core.Files.Tables;

internal enum CellKind
{
    Text,
    Date,
    Number,

    /// <summary>Numbers or text, which is told only when the column is used. Nothing in it is an error until then.</summary>
    Loose,
}

/// <summary>Whether a column's name may end in a currency, as in Close (INR).</summary>
internal enum Money
{
    None,
    Price,

    /// <summary>Its rows are added up, so a column in one currency goes before one that may be in several.</summary>
    Amount,
}

/// <summary>A column that a table may have, under its own name or a common other one.</summary>
/// <param name="Name">Its name in the docs.</param>
/// <param name="Kind">What its cells hold.</param>
/// <param name="Aliases">Other names, best first.</param>
internal sealed record ColumnSpec(string Name, CellKind Kind, params string[] Aliases)
{
    public static readonly ColumnSpec Date = new("date", CellKind.Date, "as of date", "as of", "trade date", "rebalance date", "datetime", "timestamp");
    public static readonly ColumnSpec Asset = new(
        "asset", CellKind.Text, "asset id", "ticker", "symbol", "sedol", "isin", "cusip", "permno", "ric", "id", "identifier", "security",
        "security id", "instrument", "stock", "code", "holding ticker", "issuer ticker");
    public static readonly ColumnSpec Further = new("further", CellKind.Loose) { MayBeEmpty = true };

    public IEnumerable<string> Names => Aliases.Prepend(Name);

    public bool IsOptional { get; init; }

    public bool MayBeEmpty { get; init; }

    /// <summary>Whether "NaN" means no value, as it does in tables of prices, rather than a fault upstream.</summary>
    public bool NanIsEmpty { get; init; }

    /// <summary>Whether a single letter means no value, as CRSP's codes do.</summary>
    public bool LetterIsEmpty { get; init; }

    /// <summary>Whether true and yes are 1, and false and no are 0.</summary>
    public bool TakesFlags { get; init; }

    /// <summary>Whether its dates say when a value became known, and do not merely label rows. A month alone is then its last day.</summary>
    public bool IsTradingDay { get; init; }

    public Money Money { get; init; }

    /// <summary>What a refusal tells the user to call a column, so that nothing is taken on trust.</summary>
    public string AdvisedName { get; init; } = Name;

    /// <summary>Finds it where none of its names does.</summary>
    public Regex? Pattern { get; init; }

    /// <summary>What else would do, for the refusal of a table that lacks it.</summary>
    public string? Otherwise { get; init; }

    /// <summary>The most characters in a cell of text.</summary>
    public int MostLength { get; init; } = InputLimits.IdLength;

    /// <summary>The most distinct values that a text or date column may have.</summary>
    public int MostValues { get; init; } = Kind == CellKind.Date ? InputLimits.Dates : InputLimits.AssetsInAll;
}

/// <summary>The columns that a kind of table has.</summary>
/// <param name="Columns">The named ones.</param>
/// <param name="Others">How to read all other columns, such as factors or a wide table's assets; null to ignore them.</param>
internal sealed record TableSchema(ColumnSpec[] Columns, ColumnSpec? Others = null)
{
    /// <summary>A column that is taken to be the first when that has no header, as data frames are saved.</summary>
    public ColumnSpec? Index { get; init; }

    /// <summary>The name of the column of ids that goes before any other, if one does.</summary>
    public string? IdName { get; init; }

    /// <summary>Names that the user gave to columns of this file. They go before any other.</summary>
    public IReadOnlyCollection<string> Renamed { get; init; } = [];

    /// <summary>Named columns that may be absent here, though elsewhere they may not.</summary>
    public IReadOnlyCollection<ColumnSpec> Optional { get; init; } = [];

    /// <summary>Named columns that may have empty cells here, though elsewhere they may not.</summary>
    public IReadOnlyCollection<ColumnSpec> WithGaps { get; init; } = [];

    /// <summary>A column whose usual names show that the table is of another kind, as a ticker column does of a wide one.</summary>
    public ColumnSpec? Unless { get; init; }
}
