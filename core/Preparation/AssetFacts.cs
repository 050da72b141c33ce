using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Preparation.Layouts;

namespace Portfolio.Core.Preparation;

/// <summary>The table of assets: sectors, and market caps as a snapshot. Either may be absent.</summary>
/// <param name="Sectors">By asset id; null without the column.</param>
/// <param name="Caps">A series of one value for each asset; null without the column.</param>
/// <param name="Table">All of it, for its further columns.</param>
/// <param name="RowOf">Each asset's row.</param>
internal sealed record AssetFacts(Dictionary<string, string>? Sectors, Panel? Caps, Table Table, SortedDictionary<string, int> RowOf)
{
    private static readonly ColumnSpec Sector = Schemas.Sector with { MayBeEmpty = true };
    private static readonly ColumnSpec Cap =
        Quantity.Caps.Value with { IsOptional = true, Aliases = [.. Quantity.Caps.Value.Aliases.Where(alias => alias != "value")] };
    private static readonly ColumnSpec CapDate = new("market_cap_date", CellKind.Date, ["cap date", "date", .. ColumnSpec.Date.Aliases]) { IsOptional = true, MayBeEmpty = true };

    private static readonly TableSchema Schema = new([ColumnSpec.Asset, Sector, Cap, CapDate], ColumnSpec.Further);

    /// <param name="path">The table.</param>
    /// <param name="prices">Their last date stands in for that of a cap with none. Null when they have errors.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="findings">Takes the problems.</param>
    public static AssetFacts Read(string path, Panel? prices, ReadingOptions options, Findings findings)
    {
        var lastPriceDate = prices?.Dates.LastOrDefault() ?? default;
        var table = TableFile.Read(Unpacking.One(path), [Schema], options, findings, preview => OfAFund(preview, prices));
        var rowOf = table.RowsByKey(ColumnSpec.Asset, findings);
        var caps = new SortedDictionary<string, Series>(StringComparer.Ordinal);
        foreach (var (asset, row) in rowOf.Where(pair => table.Has(Cap) && !double.IsNaN(table.Numbers(Cap)[pair.Value])))
        {
            var (cap, date) = (table.Numbers(Cap)[row], table.Has(CapDate) ? table.Texts(CapDate).DateAt(row) : null);
            caps[asset] = new Series([date ?? lastPriceDate], [cap]);
            if (cap < 0)
            {
                findings.Error($"{table.Place(row)}: {Text.Quote(asset)} has {Text.Of(cap)}, and {Quantity.Caps.Rule}.", "negative cap");
            }
            else if (date is null)
            {
                findings.NoticeOnce($"{path}: caps with no market_cap_date are taken to be of the last price date, {Text.Of(lastPriceDate)}.");
            }
        }

        NoteCurrencies(table, rowOf, findings);
        if (!table.Has(Sector) && !table.Has(Cap) && !table.Loose.Any())
        {
            findings.Notice($"{path} has neither a sector nor a market_cap column, so it changes nothing.");
        }

        var sectors = table.Has(Sector) ? new GroupLabels(table, Sector, findings) : null;
        return new AssetFacts(
            sectors is null ? null : rowOf.Where(pair => sectors[pair.Value].Length > 0).ToDictionary(pair => pair.Key, pair => sectors[pair.Value]),
            caps.Count > 0 ? new Panel(path, caps, [.. caps.Values.Select(series => series.Dates[0]).Distinct().Order()]) : null,
            table,
            rowOf);
    }

    // An index fund's holdings have each stock's sector too.
    private static Layout? OfAFund(Preview preview, Panel? prices)
    {
        if (preview.Find(Schema) is not { } layout)
        {
            return null;
        }

        var kindOf = FundHoldings.SecuritiesUnder(layout.Header, id => prices?.ByAsset.ContainsKey(id) == true);
        return kindOf is null ? null : layout with { KindOfRow = kindOf };
    }

    private static void NoteCurrencies(Table table, SortedDictionary<string, int> rowOf, Findings findings)
    {
        var money = table.Has(Cap) ? MoneyColumn.Of(table, table.Header.PositionOf(Cap)) : null;
        if (money?.CurrenciesIn(rowOf.Values).ToList() is [_, _, ..] currencies)
        {
            findings.Notice(
                $"{table.Path}: its assets are in the currencies {Text.Sample(currencies)}. "
                + "If their caps are too, the benchmark and the sizes are wrong: convert them to one currency.");
        }
    }
}
