using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files;

/// <summary>A table of assets and their weights, percents or values, perhaps with lines for cash and totals.</summary>
internal static class HoldingsFile
{
    /// <summary>Under a header that says percent, sizes that come to less than this are a spreadsheet's fractions all the same.</summary>
    private const double LeastGrossInPercent = 5;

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
        var statement = new Statement(path, options, findings);
        var (table, lines) = (statement.Table, PositionLines.Of(statement, isAsset, findings));
        findings.ThrowIfErrors();
        var held = lines.FindAll(line => line.Kind == PositionKind.Security);
        if (held.Find(line => line.Size < 0) is { } first && configurations.All(settings => Shorts.MostIn(settings) == 0))
        {
            findings.Notice(
                $"{table.Place(first.Row)}: weight is {Text.Of(first.Size)}, a short position. With max_short at 0, shorts are closed.");
        }

        var divisor = Divisor(statement, lines, configurations, findings);
        return new(
            held.Where(line => line.Size != 0).ToDictionary(line => line.Asset, line => line.Size / divisor), StringComparer.Ordinal);
    }

    private static double Divisor(
        Statement statement, List<PositionLine> lines, IReadOnlyCollection<StrategySettings> configurations, Findings findings)
    {
        var (table, sizes) = (statement.Table, lines.ToLookup(line => line.Kind, line => line.Size));
        var (net, gross, cash) =
            (sizes[PositionKind.Security].Sum(), sizes[PositionKind.Security].Sum(Math.Abs), sizes[PositionKind.Cash].Sum());
        var (whole, hasCash, totals) = (net + cash, sizes.Contains(PositionKind.Cash), sizes[PositionKind.Total].ToList());
        // Each account may have its own, in place of one for all.
        totals.AddRange(statement.AccountCount > 1 && totals.Count > 1 ? SumsOfLikeTotals(lines) : []);
        if (totals.Count > 0 && !totals.Exists(total => PositionLines.IsNear(whole, total)
            || (hasCash && PositionLines.IsNear(net, total))))
        {
            throw new InputException(
                $"{table.Path}: its lines come to {whole:G9}, and its total is {totals.Max():G9}. "
                + "Add what is missing, such as a line for cash.");
        }

        var header = table.Header.Cells[statement.SizePosition];
        var saysPercent = header.Contains('%') || header.Contains("pct", StringComparison.OrdinalIgnoreCase)
            || header.Contains("percent", StringComparison.OrdinalIgnoreCase);
        var isPercent = hasCash ? whole > 100 * (1 - (4 * PositionLines.Rounding)) : saysPercent && gross > LeastGrossInPercent;
        var unit = statement.IsInShares ? $"shares at {Text.Quote(header)}"
            : !statement.IsInWeights ? "money"
            : isPercent ? "percent" : "shares of the fund";
        if (!statement.IsInWeights || isPercent || lines.Exists(line => line.Kind != PositionKind.Security))
        {
            var rest = hasCash ? ", with its cash" : statement.IsInWeights ? "" : ", with no cash";
            var accounts = statement.AccountCount > 1 ? $", of {statement.AccountCount} accounts together" : "";
            findings.Recognised(table.Path, $"holdings in {unit}{rest}{accounts}");
        }

        if (!statement.IsInWeights)
        {
            NoteOtherFundSize(whole, configurations, table.Path, findings);
            return whole > 0 && (hasCash || gross == net) ? whole
                : throw new InputException(
                    $"{table.Path}: its values come to {whole:G9}, which does not tell the size of the fund. Add a line for cash.");
        }

        // Where there is money too, that was read in their place.
        if (statement.AreWeightsOfEachAccount && configurations.All(settings => Invested.RangeIn(settings).Upper <= 1))
        {
            throw new InputException(
                $"{table.Path}: it has {statement.AccountCount} accounts, whose weights sum to {whole:G7}. "
                + "Give their market values, or keep one account with --where.");
        }

        var scale = isPercent ? 100.0 : 1;
        return !hasCash ? scale * HoldingsScale.Divisor(net / scale, gross / scale, configurations, table.Path, findings)
            : Math.Abs((whole / scale) - 1) <= 1e-6 ? scale
            : Math.Abs((whole / scale) - 1) <= 4 * PositionLines.Rounding ? whole
            : throw new InputException(
                $"{table.Path}: with its cash, the weights sum to {whole:G7}. They must sum to 1, or to 100 in percent.");
    }

    private static IEnumerable<double> SumsOfLikeTotals(List<PositionLine> lines) =>
        lines.Where(line => line.Kind == PositionKind.Total).GroupBy(line => line.Asset).Select(like => like.Sum(line => line.Size));

    private static void NoteOtherFundSize(double whole, IEnumerable<StrategySettings> configurations, string path, Findings findings)
    {
        if (configurations.Select(Liquidity.FundSize.NumberIn).Distinct().ToList() is [{ } size] && Math.Abs(whole - size) > 1e-6 * size)
        {
            findings.Notice(
                $"{path}: its values come to {Text.Of(Math.Round(whole, 2))}, and fund_size is {Text.Of(size)}. "
                + "Only their shares of the total are used, so orders and costs are those of a fund of fund_size.");
        }
    }
}
