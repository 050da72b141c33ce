using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files;

/// <summary>A table of assets and their weights, percents or values, perhaps with lines for cash and totals.</summary>
internal static class HoldingsFile
{
    /// <summary>How far rounding may take the lines from their total.</summary>
    private const double Rounding = 0.005;

    /// <summary>Under a header that says percent, sizes that come to less than this are a spreadsheet's fractions all the same.</summary>
    private const double LeastGrossInPercent = 5;

    private static readonly ColumnSpec Weight = Schemas.Weight with { Aliases = PositionRows.NamesOfWeight, MayBeEmpty = true };
    private static readonly ColumnSpec Money = new("market_value", CellKind.Number, PositionRows.NamesOfMoney) { MayBeEmpty = true };
    private static readonly TableSchema InWeights = new([PositionRows.Asset, Weight, .. PositionRows.Labels]);
    private static readonly TableSchema InMoney = new([PositionRows.Asset, Money, .. PositionRows.Labels]);

    /// <summary>The weights that are not 0, by asset id. Throws when the file has errors.</summary>
    /// <param name="path">The file.</param>
    /// <param name="isAsset">Whether the data has an id. CASH and USD are tickers too.</param>
    /// <param name="configurations">Those that will start from it, which tell whether shorts and borrowing are meant.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="findings">Takes the problems.</param>
    public static SortedDictionary<string, double> Read(
        string path, Func<string, bool> isAsset, IReadOnlyCollection<StrategySettings> configurations,
            ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(Unpacking.One(path), [InWeights], options, findings, Recognise);
        var lines = LinesOf(table, isAsset, findings);
        findings.ThrowIfErrors();
        var held = lines.FindAll(line => line.Kind == PositionKind.Security);
        if (held.Find(line => line.Size < 0) is { } first && configurations.All(settings => Shorts.MostIn(settings) == 0))
        {
            findings.Notice(
                $"{table.Place(first.Row)}: weight is {Text.Of(first.Size)}, a short position. With max_short at 0, shorts are closed.");
        }

        var divisor = Divisor(table, lines, configurations, findings);
        return new(
            held.Where(line => line.Size != 0).ToDictionary(line => line.Asset, line => line.Size / divisor), StringComparer.Ordinal);
    }

    private static Layout? Recognise(Preview preview) => (preview.Find(InWeights), preview.Find(InMoney)) switch
    {
        ({ } layout, _) => layout with { KindOfRow = PositionRows.NotesBeside(layout.Header, Weight) },
        // Beside a price, an amount is as likely to count shares.
        (_, { Header: var header }) when Text.Normalise(header.Cells[header.PositionOf(Money)]) == "amount"
            && header.Cells.Any(IsOfPrices) => null,
        (_, { } layout) => layout with { KindOfRow = PositionRows.NotesBeside(layout.Header, Money) },
        _ => null,
    };

    private static bool IsOfPrices(string cell) => cell.Contains("price", StringComparison.OrdinalIgnoreCase);

    // In the order of their ids, so that the order of the file changes no sum.
    private static List<Line> LinesOf(Table table, Func<string, bool> isAsset, Findings findings)
    {
        var (ids, size, rowOf) = (table.Texts(PositionRows.Asset), table.Has(Weight) ? Weight : Money, new Dictionary<string, int>());
        var lines = new List<Line>();
        for (var row = 0; row < table.RowCount; row++)
        {
            var (id, kind, value) = (ids[row], PositionRows.KindOf(table, row), table.Numbers(size)[row]);
            kind = kind == PositionKind.Security && !isAsset(id) && IsUnnamedTotal(table.Numbers(size), row, id)
                ? PositionKind.Total
                : kind;
            if (kind is PositionKind.Cash or PositionKind.Total && isAsset(id) && !rowOf.ContainsKey(id))
            {
                findings.Notice(
                    $"{table.Place(row)}: {Text.Quote(id)} is taken to be the asset of that name. "
                    + "If the line is for cash or a total, rename it.");
                kind = PositionKind.Security;
            }

            // The optimiser closes what the universe lacks, and the user is told.
            kind = kind == PositionKind.Derivative ? PositionKind.Security : kind;
            var fault = kind != PositionKind.Security ? null
                : id.Length == 0 ? "asset is empty"
                : double.IsNaN(value) ? $"{size.Name} is empty or no number, for {Text.Quote(id)}"
                : !rowOf.TryAdd(id, row) ? $"{Text.Quote(id)} is already on line {table.LineOf(rowOf[id])}"
                : null;
            if (fault is not null)
            {
                findings.Error($"{table.Place(row)}: {fault}.", $"holding {table.Path}");
            }
            else if (!double.IsNaN(value))
            {
                lines.Add(new Line(row, id, kind, value));
            }
        }

        // A total of cash that has no lines of its own is the cash.
        var hasCash = lines.Exists(line => line.Kind == PositionKind.Cash);
        lines = lines.ConvertAll(line => !hasCash && IsTotalOfCash(line) ? line with { Kind = PositionKind.Cash } : line);
        return [.. lines.OrderBy(line => line.Asset, StringComparer.Ordinal)];
    }

    private static bool IsTotalOfCash(Line line) =>
        line.Kind == PositionKind.Total && line.Asset.StartsWith("total cash", StringComparison.OrdinalIgnoreCase);

    // A last line that is the sum of the others, under a word of any language and not a ticker.
    private static bool IsUnnamedTotal(ReadOnlySpan<double> sizes, int row, string id) =>
        row > 1 && row == sizes.Length - 1 && (id.Length == 0 || id.Any(char.IsLower)) && !id.EndsWith(" Equity", StringComparison.Ordinal)
        && IsNear(sizes[..row].ToArray().Where(double.IsFinite).Sum(), sizes[row]);

    private static double Divisor(Table table, List<Line> lines, IReadOnlyCollection<StrategySettings> configurations, Findings findings)
    {
        var sizes = lines.ToLookup(line => line.Kind, line => line.Size);
        var (net, gross, cash) =
            (sizes[PositionKind.Security].Sum(), sizes[PositionKind.Security].Sum(Math.Abs), sizes[PositionKind.Cash].Sum());
        var (whole, hasCash, totals) = (net + cash, sizes.Contains(PositionKind.Cash), sizes[PositionKind.Total].ToList());
        if (totals.Count > 0 && !totals.Exists(total => IsNear(whole, total) || (hasCash && IsNear(net, total))))
        {
            throw new InputException(
                $"{table.Path}: its lines come to {whole:G9}, and its total is {totals.Max():G9}. "
                + "Add what is missing, such as a line for cash.");
        }

        var header = table.Header.Cells[table.Header.PositionOf(table.Has(Weight) ? Weight : Money)];
        var saysPercent = header.Contains('%') || header.Contains("pct", StringComparison.OrdinalIgnoreCase)
            || header.Contains("percent", StringComparison.OrdinalIgnoreCase);
        var isPercent = hasCash ? whole > 100 * (1 - (4 * Rounding)) : saysPercent && gross > LeastGrossInPercent;
        var unit = !table.Has(Weight) ? "money" : isPercent ? "percent" : "shares of the fund";
        if (!table.Has(Weight) || isPercent || lines.Exists(line => line.Kind != PositionKind.Security))
        {
            var rest = hasCash ? ", with its cash" : table.Has(Weight) ? "" : ", with no cash";
            findings.Recognised(table.Path, $"holdings in {unit}{rest}");
        }

        if (!table.Has(Weight))
        {
            NoteOtherFundSize(whole, configurations, table.Path, findings);
            return whole > 0 && (hasCash || gross == net) ? whole
                : throw new InputException(
                    $"{table.Path}: its values come to {whole:G9}, which does not tell the size of the fund. Add a line for cash.");
        }

        var scale = isPercent ? 100.0 : 1;
        return !hasCash ? scale * HoldingsScale.Divisor(net / scale, gross / scale, configurations, table.Path, findings)
            : Math.Abs((whole / scale) - 1) <= 1e-6 ? scale
            : Math.Abs((whole / scale) - 1) <= 4 * Rounding ? whole
            : throw new InputException(
                $"{table.Path}: with its cash, the weights sum to {whole:G7}. They must sum to 1, or to 100 in percent.");
    }

    private static void NoteOtherFundSize(double whole, IEnumerable<StrategySettings> configurations, string path, Findings findings)
    {
        if (configurations.Select(Liquidity.FundSize.NumberIn).Distinct().ToList() is [{ } size] && Math.Abs(whole - size) > 1e-6 * size)
        {
            findings.Notice(
                $"{path}: its values come to {Text.Of(Math.Round(whole, 2))}, and fund_size is {Text.Of(size)}. "
                + "Only their shares of the total are used, so orders and costs are those of a fund of fund_size.");
        }
    }

    private static bool IsNear(double sum, double total) => Math.Abs(sum - total) <= Rounding * Math.Abs(total);

    private sealed record Line(int Row, string Asset, PositionKind Kind, double Size);
}
