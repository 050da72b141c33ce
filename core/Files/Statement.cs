using System.Text.RegularExpressions;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>The table in a file of holdings, and each row's size. A broker's may have a section for each account.</summary>
internal sealed partial class Statement
{
    /// <summary>Weights that sum to more than this are percents.</summary>
    private const double MostAccounts = 20;

    private static readonly ColumnSpec Weight = Schemas.Weight with
    {
        Aliases = PositionRows.NamesOfWeight,
        MayBeEmpty = true,
        Otherwise = "For money, name it 'market_value', or name two 'shares' and 'price'.",
    };

    private static readonly ColumnSpec Value =
        new("market_value", CellKind.Number, PositionRows.NamesOfMoney) { MayBeEmpty = true, Money = Money.Amount };

    private static readonly ColumnSpec Shares = new(
        "shares", CellKind.Number, "quantity", "qty", "qty quantity", "shares held", "number of shares", "units", "units held", "position")
    {
        MayBeEmpty = true,
    };

    // Never the price that was paid.
    private static readonly ColumnSpec Price = new(
        "current_price", CellKind.Number, "market price", "mark price", "close price", "closing price", "close", "last price",
        "share price", "unit price", "price per share", "last", "price")
    {
        MayBeEmpty = true,
        Money = Money.Amount,
    };

    private static readonly ColumnSpec Account =
        Aside("account number", "account", "account id", "account name", "acct", "account no", "portfolio", "portfolio name", "fund");

    private static readonly ColumnSpec Date = Aside("as of date", "as of", "date") with { Pattern = OfASnapshot() };
    private static readonly ColumnSpec Side = Aside("side", "long short", "action", "buy sell", "direction", "transaction type");
    private static readonly ColumnSpec[] Labels = [.. PositionRows.Labels, MoneyColumn.Currency, Account, Date, Side];
    private static readonly TableSchema InWeights = new([PositionRows.Asset, Weight, .. Labels]);
    private static readonly TableSchema InMoney = new([PositionRows.Asset, Value, .. Labels]);
    private static readonly TableSchema InShares = new([PositionRows.Asset, Shares, Price, .. Labels]);

    private readonly InputFile _file;
    private readonly ReadingOptions _options;
    private readonly HashSet<string> _titles = [];
    private readonly HashSet<string> _summarised = [];
    private int _sections;
    private bool _needsMoney;

    /// <summary>Throws when the file has no such table.</summary>
    public Statement(string path, ReadingOptions options, Findings findings)
    {
        // A title shows only by the header after it, and a second account perhaps only at the end.
        (_file, _options) = (Unpacking.One(path), options);
        Table = Read(new Findings());
        _needsMoney = AreWeightsOfEachAccount;
        Table = Read(findings);
    }

    public Table Table { get; }

    public bool IsInWeights => Table.Has(Weight);

    public bool IsInShares => Table.Has(Shares);

    /// <summary>The column of weights, of values, or else of prices.</summary>
    public int SizePosition => Table.Header.PositionOf(IsInWeights ? Weight : IsInShares ? Price : Value);

    public string SizeName => IsInWeights ? Weight.Name : Value.Name;

    public int AccountCount => Math.Max(_sections, CountOf(Account));

    /// <summary>Whether its weights come to more than one whole, as each account's own do.</summary>
    public bool AreWeightsOfEachAccount
    {
        get
        {
            var sum = Enumerable.Range(0, Table.RowCount).Where(row => PositionRows.KindOf(Table, row) != PositionKind.Total)
                .Select(row => Table.NumbersAt(SizePosition)[row]).Where(double.IsFinite).Sum();
            return IsInWeights && AccountCount > 1 && sum / (sum > MostAccounts ? 100 : 1) > 1.02;
        }
    }

    /// <summary>Whether it has the portfolio on several dates. Lots' dates are scattered, and cash has none.</summary>
    public bool HasSnapshots
    {
        get
        {
            if (CountOf(Date) is not (> 1 and var dates))
            {
                return false;
            }

            var rows = Enumerable.Range(0, Table.RowCount).Where(row => PositionRows.KindOf(Table, row) != PositionKind.Total).ToList();
            var mostLines = rows.CountBy(row => Table.Texts(PositionRows.Asset)[row]).Max(asset => asset.Value);
            return dates < 2 * mostLines && rows.TrueForAll(row => PositionRows.IsId(Table.Texts(Date)[row]));
        }
    }

    public string DateName => Table.Header.Cells[Table.Header.PositionOf(Date)];

    /// <summary>Whether an asset may have several lines. In a plain list of weights, that is a mistake.</summary>
    public bool MayHaveLots => !IsInWeights || AccountCount > 1 || Table.Header.Cells.Any(OfALot().IsMatch);

    /// <summary>NaN where it has none.</summary>
    public double SizeOf(int row, PositionKind kind)
    {
        var size = Table.NumbersAt(SizePosition)[row];
        if (!IsInShares)
        {
            return size;
        }

        // A contract is for many shares, and a bond's price is a percent.
        var (shares, isBond) = (Table.Numbers(Shares)[row], PositionRows.IsBond(Table, row));
        return kind switch
        {
            PositionKind.Cash when !(size > 0) => shares,
            PositionKind.Cash when double.IsNaN(shares) => size,
            PositionKind.Cash => shares * size,
            PositionKind.Security when !isBond => shares * size,
            _ => double.NaN,
        };
    }

    /// <summary>The row's word for a trade or a short, if it has one.</summary>
    public string? SaleIn(int row) => Table.Has(Side) && Sale().IsMatch(Table.Texts(Side)[row]) ? Table.Texts(Side)[row] : null;

    /// <summary>Whether one of an asset's rows calls itself a total.</summary>
    public bool HasSummary(string asset) => _summarised.Contains(asset);

    private static ColumnSpec Aside(string name, params string[] aliases) =>
        new(name, CellKind.Text, aliases) { IsOptional = true, MayBeEmpty = true, MostLength = InputLimits.LineLength };

    private static bool IsOfPrices(string cell) => cell.Contains("price", StringComparison.OrdinalIgnoreCase);

    private static bool IsHeader(string[] row) => row.Count(cell => cell.Length > 0) > 1 && !row.Any(cell => cell.Any(char.IsAsciiDigit))
        && new Header(new([PositionRows.Asset]), row).IsComplete;

    [GeneratedRegex(@"\blots?\b|open(ed|ing)? ?date|acquired|acquisition|purchase", RegexOptions.IgnoreCase)]
    private static partial Regex OfALot();

    // A trade date may be either, and adding up two days' holdings would be worse than asking.
    [GeneratedRegex(
        "^(?!.*(lot|open|acqui|purchase|holding period)).*(date|time|period|month|snapshot|(?<![a-z])day$)", RegexOptions.IgnoreCase)]
    private static partial Regex OfASnapshot();

    [GeneratedRegex(@"^(s|sell|sold|sale|short|you (bought|sold))\b", RegexOptions.IgnoreCase)]
    private static partial Regex Sale();

    [GeneratedRegex("^(summary|(sub-?)?total)$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

    private int CountOf(ColumnSpec spec) => !Table.Has(spec) ? 0
        : Enumerable.Range(0, Table.RowCount).Where(row => PositionRows.KindOf(Table, row) == PositionKind.Security)
            .Select(row => Table.Texts(spec)[row]).Where(cell => cell.Length > 0).Distinct().Count();

    private Table Read(Findings findings)
    {
        _sections = 1;
        return TableFile.Read(_file, [InWeights], _options, findings, Recognise);
    }

    private Layout? Recognise(Preview preview)
    {
        var (weights, money) = (preview.Find(InWeights), preview.Find(InMoney));
        // Beside a price, an amount is as likely to count shares.
        if (money is { Header: var header } && Text.Normalise(header.Cells[header.PositionOf(Value)]) == "amount"
            && header.Cells.Any(IsOfPrices))
        {
            money = null;
        }

        // Each account's percents sum to 100, so only money says what the whole is.
        money ??= weights is null || _needsMoney ? preview.Find(InShares) : null;
        if ((_needsMoney ? money ?? weights : weights ?? money) is not { } layout)
        {
            return null;
        }

        var size = new[] { Weight, Value, Shares }.First(spec => layout.Header.PositionOf(spec) >= 0);
        return layout with { KindOfRow = InSections(layout.Header, PositionRows.NotesBeside(layout.Header, size)) };
    }

    private Func<string[], RowKind> InSections(Header header, Func<string[], RowKind> kindOf)
    {
        string? title = null;
        return row =>
        {
            var filled = Array.FindAll(row, cell => cell.Length > 0);
            var names = _options.Edits.Renamed(row, []);
            if (names.Where(cell => cell.Length > 0).SequenceEqual(header.Cells.Where(cell => cell.Length > 0)))
            {
                _sections++;
                _titles.UnionWith(title is null ? [] : [title]);
                return RowKind.Note;
            }

            if (IsHeader(names))
            {
                return row.Any(cell => cell.Contains("transaction", StringComparison.OrdinalIgnoreCase)) ? RowKind.End
                    : throw new InputException("the file has several tables, and another starts here. Keep the one of positions.");
            }

            if (row.Any(Summary().IsMatch) && row.ElementAtOrDefault(header.PositionOf(PositionRows.Asset)) is { } asset)
            {
                _summarised.Add(asset);
            }

            title = filled is [] ? title : filled is [var only] ? only : null;
            return filled is [var lone] && _titles.Contains(lone) ? RowKind.Note : kindOf(row);
        };
    }
}
