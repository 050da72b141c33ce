using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>What a panel holds, and the names that it goes by.</summary>
/// <param name="Value">Its column in a long table.</param>
/// <param name="IsValid">Which values are possible.</param>
/// <param name="Rule">Says so.</param>
internal sealed record Quantity(ColumnSpec Value, Func<double, bool> IsValid, string Rule)
{
    /// <summary>Each day may be spelt once for each of a few time zones.</summary>
    public static readonly ColumnSpec Date = ColumnSpec.Date with
    {
        Aliases = [.. ColumnSpec.Date.Aliases, "dates", "datadate", "date1", "trad dt", "observation date"],
        IsTradingDay = true,
        MostValues = 5 * InputLimits.PriceDates,
    };

    public static readonly ColumnSpec Asset =
        ColumnSpec.Asset with { Aliases = [.. ColumnSpec.Asset.Aliases, "tic", "ts code", "tckr symb", "name", "gvkey"] };

    private static readonly string[] Adjusted =
    [
        "adj close", "adjusted close", "close adj", "close adjusted", "adjusted closing price", "adj price", "price adj", "adjusted",
        "adj close price", "adjusted close price", "5. adjusted close", "adjustment close",
    ];

    private static readonly string[] Closes =
    [
        "close", "px last", "close last", "closing price", "close price", "price close", "trade close", "4. close", "official close",
        "official closing price", "official close price", "closing", "close px", "cls pric", "prccd", "prccm", "raw close",
    ];

    /// <summary>The day's last trade, which an exchange's closing auction or average can be far from.</summary>
    private static readonly string[] LastTrades = ["last price", "last px", "last traded price", "last trade price", "ltp", "last"];

    private static readonly string[] TotalReturnIndex = ["tot return index gross dvds", "tot return index net dvds", "total return index"];

    public static readonly Quantity Prices = new(
        Column("adjusted_price", [.. Adjusted, .. TotalReturnIndex, "price", "prices", .. Closes, .. LastTrades, "value"]) with
        {
            Money = Money.Price,
            AdvisedName = "close",
        },
        value => value > 0,
        "a price must be above 0. Leave the cell empty where there is none, or mend it with --corrections")
    {
        Preferred = ["adjusted price", .. Adjusted, .. TotalReturnIndex, "ri"],
        Codes = ["prc", "px", "trdprc 1"],
    };

    public static readonly Quantity Returns = new(
        Column(Schemas.Return.Name, [.. Schemas.Return.Aliases, "daily return", "monthly return", "simple return", "value"]),
        value => value >= -1,
        "a return cannot be below -100%. If the returns are percents, add --percent");

    public static readonly Quantity Caps = new(
        Column("market_cap", "market capitalisation", "market capitalization", "mcap", "mkt cap", "cap", "value", "cur mkt cap") with
        {
            Money = Money.Amount,
        },
        value => value >= 0,
        "a market cap cannot be negative");

    public static readonly Quantity Weights = new(
        Column(Schemas.BenchmarkWeight.Name, [.. Schemas.BenchmarkWeight.Aliases, "weight", "value"]),
            value => value >= 0, "a weight cannot be negative");

    public static readonly Quantity Alphas = new(
        Column(Schemas.Alpha.Name, [.. Schemas.Alpha.Aliases, "score", "signal", "value"]), _ => true, "");

    /// <summary>Its names as a field of each security, normalised, best first.</summary>
    public string[] Fields => field ??= [.. Preferred.Concat(Value.Names).Concat(Codes).Select(Text.Normalise).Distinct()];

    /// <summary>Whether a field of any other name would give wrong returns, so that it cannot be taken on trust.</summary>
    public bool GivesReturns => ReferenceEquals(this, Prices) || ReferenceEquals(this, Returns);

    /// <summary>Whether it is a column of the user's, which may be one series for all assets.</summary>
    public bool IsNamedByUser { get; private init; }

    /// <summary>The columns that say what its values mean.</summary>
    public ColumnSpec[] Asides => ReferenceEquals(this, Prices)
        ? [MoneyColumn.Currency, .. PriceAdjustments.Columns]
        : [MoneyColumn.Currency];

    public TableSchema LongForm => new([Date, Asset, Value, .. Asides]);

    public TableSchema WideForm =>
        new([Date], Value with { Name = "asset", MostValues = InputLimits.AssetsOnADate }) { Index = Date, Unless = Asset };

    private string[] Preferred { get; init; } = [];

    /// <summary>Vendors' short names, which count only beside a security's.</summary>
    private string[] Codes { get; init; } = [];

    /// <summary>Any numbers or flags, which a long table has under their own name or as its value.</summary>
    public static Quantity Named(string name) =>
        new(Column(name, "value", "score", "signal", "flag") with { TakesFlags = true }, _ => true, "") { IsNamedByUser = true };

    /// <summary>A team's scores, which a long table may also have as its alpha.</summary>
    public static Quantity Scores(string name) => new(Column(name, [.. Alphas.Value.Names]), _ => true, "");

    public static bool IsAdjusted(string field) =>
        Text.Normalise(field) is var key
            && (key.Contains("adj", StringComparison.Ordinal) || TotalReturnIndex.Select(Text.Normalise).Contains(key));

    /// <summary>Only a name for the quoted price asks to be adjusted. A plain 'price' is said to be so already.</summary>
    public static bool MayBeUnadjusted(string field) => IsLastTrade(field) || Header.IsAmong(field, [.. Closes, .. Prices.Codes]);

    public static bool IsLastTrade(string field) => Header.IsAmong(field, LastTrades);

    private static ColumnSpec Column(string name, params string[] aliases) =>
        new(name, CellKind.Number, aliases) { MayBeEmpty = true, NanIsEmpty = true };
}
