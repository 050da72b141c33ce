using System.Text.RegularExpressions;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>The columns that a file of holdings may have, and which of them give its sizes.</summary>
internal static partial class StatementColumns
{
    public static readonly ColumnSpec Weight = Schemas.Weight with
    {
        Aliases = PositionRows.NamesOfWeight,
        MayBeEmpty = true,
        Otherwise = "For money, name it 'market_value', or name two 'shares' and 'price'.",
    };

    public static readonly ColumnSpec Value =
        new("market_value", CellKind.Number, PositionRows.NamesOfMoney) { MayBeEmpty = true, Money = Money.Amount };

    public static readonly ColumnSpec Shares = new(
        "shares", CellKind.Number, "quantity", "qty", "qty quantity", "shares held", "number of shares", "units", "units held", "position")
    {
        MayBeEmpty = true,
    };

    // Never the price that was paid.
    public static readonly ColumnSpec Price = new(
        "current_price", CellKind.Number, "market price", "mark price", "close price", "closing price", "close", "last price",
        "share price", "unit price", "price per share", "last", "price")
    {
        MayBeEmpty = true,
        Money = Money.Amount,
    };

    public static readonly ColumnSpec Account =
        Aside("account number", "account", "account id", "account name", "acct", "account no", "portfolio", "portfolio name", "fund");

    public static readonly ColumnSpec Date = Aside("as of date", "as of", "date") with { Pattern = OfASnapshot() };
    public static readonly ColumnSpec Side = Aside("side", "long short", "action", "buy sell", "direction", "transaction type");
    private static readonly ColumnSpec[] Labels = [.. PositionRows.Labels, MoneyColumn.Currency, Account, Date, Side];
    public static readonly TableSchema InWeights = new([PositionRows.Asset, Weight, .. Labels]);
    private static readonly TableSchema InMoney = new([PositionRows.Asset, Value, .. Labels]);
    private static readonly TableSchema InShares = new([PositionRows.Asset, Shares, Price, .. Labels]);

    /// <summary>In weights, or else in money, or else in shares. Null when it has none of them.</summary>
    /// <param name="preview">The file's first rows.</param>
    /// <param name="needsMoney">Puts weights last.</param>
    public static Layout? Find(Preview preview, bool needsMoney)
    {
        var (weights, money) = (preview.Find(InWeights), preview.Find(InMoney));
        // Beside a price, an amount is as likely to count shares.
        if (money is { Header: var header } && Text.Normalise(header.Cells[header.PositionOf(Value)]) == "amount"
            && header.Cells.Any(IsOfPrices))
        {
            money = null;
        }

        // Each account's percents sum to 100, so only money says what the whole is.
        money ??= weights is null || needsMoney ? preview.Find(InShares) : null;
        return needsMoney ? money ?? weights : weights ?? money;
    }

    public static ColumnSpec SizeIn(Header header) => new[] { Weight, Value, Shares }.First(spec => header.PositionOf(spec) >= 0);

    private static ColumnSpec Aside(string name, params string[] aliases) =>
        new(name, CellKind.Text, aliases) { IsOptional = true, MayBeEmpty = true, MostLength = InputLimits.LineLength };

    private static bool IsOfPrices(string cell) => cell.Contains("price", StringComparison.OrdinalIgnoreCase);

    // A trade date may be either, and adding up two days' holdings would be worse than asking.
    [GeneratedRegex(
        "^(?!.*(lot|open|acqui|purchase|holding period)).*(date|time|period|month|snapshot|(?<![a-z])day$)", RegexOptions.IgnoreCase)]
    private static partial Regex OfASnapshot();
}
