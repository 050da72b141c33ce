using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation;

/// <summary>One kind of value by date and asset, from a long table (date, asset, value) or a wide one (date, then a column an asset).</summary>
/// <param name="Value">The long table's column.</param>
/// <param name="IsValid">Which values are possible.</param>
/// <param name="Rule">Says so.</param>
internal sealed record PanelFile(ColumnSpec Value, Func<double, bool> IsValid, string Rule)
{
    public static readonly PanelFile Prices = new(
        Column("adjusted_price", "adj close", "adjusted close", "close adj", "close adjusted", "adjusted closing price", "adj price", "price adj", "adjusted", "price", "prices", "close", "px last", "value"),
        value => value > 0,
        "a price must be above 0. Leave the cell empty where there is none");

    public static readonly PanelFile Caps = new(Column("market_cap", "market capitalisation", "market capitalization", "mcap", "mkt cap", "cap", "value"), value => value >= 0, "a market cap cannot be negative");
    public static readonly PanelFile Weights = new(Column(Schemas.BenchmarkWeight.Name, [.. Schemas.BenchmarkWeight.Aliases, "weight", "value"]), value => value >= 0, "a weight cannot be negative");
    public static readonly PanelFile Alphas = new(Column(Schemas.Alpha.Name, [.. Schemas.Alpha.Aliases, "score", "signal", "value"]), _ => true, "");

    /// <summary>Any numbers or flags, which a long table has under their own name or as its value.</summary>
    public static PanelFile Named(string name) => new(Column(name, "value", "score", "signal", "flag") with { TakesFlags = true }, _ => true, "");

    public Panel Read(string path, ReadingOptions options, Findings findings)
    {
        TableSchema longForm = new([ColumnSpec.Date, ColumnSpec.Asset, Value]);
        TableSchema wideForm = new([ColumnSpec.Date], Value with { Name = "asset", MostValues = InputLimits.AssetsOnADate }) { Index = ColumnSpec.Date, Unless = ColumnSpec.Asset };
        var table = TableFile.Read(Unpacking.One(path), [longForm, wideForm], options, findings);
        CheckPriceColumns(table, findings);
        var byAsset = new SortedDictionary<string, Series>(StringComparer.Ordinal);
        foreach (var (asset, position, rows) in table.Has(ColumnSpec.Asset) ? LongColumns(table, findings) : WideColumns(table, findings))
        {
            if (Collect(table, asset, position, rows, findings) is { Values.Length: > 0 } series)
            {
                byAsset[asset] = series;
            }
        }

        return byAsset.Count > 0 || findings.ErrorCount > 0
            ? new Panel(path, byAsset, [.. byAsset.Values.SelectMany(series => series.Dates).Distinct().Order()])
            : throw new InputException($"{path}: the table has no values.");
    }

    private static ColumnSpec Column(string name, params string[] aliases) => new(name, CellKind.Number, aliases) { MayBeEmpty = true, NanIsEmpty = true };

    private static IEnumerable<(string Asset, int Position, int[] Rows)> WideColumns(Table table, Findings findings)
    {
        var groups = DatedRows.GroupByDate(table).OrderBy(group => group.Key).ToList();
        foreach (var (date, rows) in groups.Where(group => group.Value.Count > 1))
        {
            findings.Error($"{table.Place(rows[1])}: {Text.Of(date)} is already on line {table.LineOf(rows[0])}.", $"repeat {table.Path}");
        }

        int[] inOrder = [.. groups.Select(group => group.Value[0])];
        return table.OtherPositions.Select(position => (table.Header.Cells[position], position, inOrder));
    }

    private void CheckPriceColumns(Table table, Findings findings)
    {
        var (keys, used) = (Array.ConvertAll(table.Header.Cells, Text.Normalise), Array.IndexOf(table.Header.Specs, Value));
        if (used < 0 && keys.Contains("high") && keys.Contains("low") && keys.Contains("open"))
        {
            throw new InputException($"{table.Path}: the columns Open, High and Low are one stock's prices, not assets. Add a 'ticker' column, or give one column for each asset.");
        }

        static bool IsAdjusted(string key) => key.Contains("adj", StringComparison.Ordinal);
        if (this == Prices && used >= 0 && !IsAdjusted(keys[used]) && (keys[used] is "close" or "pxlast" || keys.Any(IsAdjusted)))
        {
            findings.Notice($"{table.Path}: prices are read from {Text.Quote(table.Header.Cells[used])}, and taken to be adjusted for splits and dividends. To use another column, name it 'adjusted_price'.");
        }
    }

    private IEnumerable<(string Asset, int Position, int[] Rows)> LongColumns(Table table, Findings findings)
    {
        var (rows, assets, position) = (new DatedRows(table, findings), table.Texts(ColumnSpec.Asset), Array.IndexOf(table.Header.Specs, Value));
        return rows.Dates.SelectMany(date => rows[date]).GroupBy(row => assets[row]).Select(group => (group.Key, position, group.ToArray()));
    }

    private Series Collect(Table table, string asset, int position, int[] rows, Findings findings)
    {
        var (dateColumn, dates, kept) = (table.Texts(ColumnSpec.Date), new List<DateOnly>(rows.Length), new List<double>(rows.Length));
        var values = table.NumbersAt(position);
        foreach (var row in rows)
        {
            if (!double.IsNaN(values[row]) && IsValid(values[row]))
            {
                dates.Add(dateColumn.DateAt(row)!.Value);
                kept.Add(values[row]);
            }
            else if (!double.IsNaN(values[row]))
            {
                findings.Error($"{table.Place(row)}: {Text.Quote(asset)} has {Text.Of(values[row])}, and {Rule}.", $"range {table.Path}");
            }
        }

        return new Series([.. dates], [.. kept]);
    }
}
