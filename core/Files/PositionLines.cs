using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>An asset with all its lots, or a line of cash or of a total.</summary>
internal sealed record PositionLine(int Row, string Asset, PositionKind Kind, double Size);

/// <summary>Turns a statement's rows into positions that can be added up.</summary>
internal static class PositionLines
{
    /// <summary>How far rounding may take the lines from their total.</summary>
    public const double Rounding = 0.005;

    /// <summary>In the order of their ids, so that the order of the file changes no sum.</summary>
    public static List<PositionLine> Of(Statement statement, Func<string, bool> isAsset, Findings findings)
    {
        var lines = Read(statement, isAsset, findings);
        CheckCurrencies(statement, lines, findings);

        // A total of cash that has no lines of its own is the cash.
        var hasCash = lines.Exists(line => line.Kind == PositionKind.Cash);
        lines = lines.ConvertAll(line => !hasCash && IsTotalOfCash(line) ? line with { Kind = PositionKind.Cash } : line);
        var held = WithLotsAdded(statement, lines.FindAll(line => line.Kind == PositionKind.Security), findings);
        var others = lines.Where(line => line.Kind != PositionKind.Security);
        return [.. others.Concat(held).OrderBy(line => line.Asset, StringComparer.Ordinal)];
    }

    public static bool IsNear(double sum, double total) => Math.Abs(sum - total) <= Rounding * Math.Abs(total);

    private static List<PositionLine> Read(Statement statement, Func<string, bool> isAsset, Findings findings)
    {
        var (table, lines, named) = (statement.Table, new List<PositionLine>(), new HashSet<string>());
        for (var row = 0; row < table.RowCount; row++)
        {
            var (id, kind) = (table.Texts(PositionRows.Asset)[row], PositionRows.KindOf(table, row));
            if (kind == PositionKind.Security && !isAsset(id) && IsUnnamedTotal(statement, row, id))
            {
                kind = PositionKind.Total;
            }

            if (kind is PositionKind.Cash or PositionKind.Total && isAsset(id) && named.Add(id))
            {
                findings.Notice(
                    $"{table.Place(row)}: {Text.Quote(id)} is taken to be the asset of that name. "
                    + "If the line is for cash or a total, rename it.");
                kind = PositionKind.Security;
            }

            // The optimiser closes what the universe lacks, and the user is told.
            var size = statement.SizeOf(row, kind);
            kind = kind == PositionKind.Derivative ? PositionKind.Security : kind;
            var fault = kind != PositionKind.Security ? null
                : id.Length == 0 ? "asset is empty"
                : double.IsNaN(size) && statement.IsInShares ? $"{Text.Quote(id)} needs a market value, or shares and a price for each"
                : double.IsNaN(size) ? $"{statement.SizeName} is empty or no number, for {Text.Quote(id)}"
                : size > 0 && statement.SaleIn(row) is { } sale
                    ? $"{Text.Quote(id)} is marked {Text.Quote(sale)}. Give positions and not trades, with a negative size for a short"
                : null;
            if (fault is not null)
            {
                findings.Error($"{table.Place(row)}: {fault}.", $"holding {table.Path}");
            }
            else if (!double.IsNaN(size))
            {
                lines.Add(new PositionLine(row, id, kind, size));
                named.Add(id);
                if (kind == PositionKind.Cash && id.Length > 3 && !id.Contains("cash", StringComparison.OrdinalIgnoreCase))
                {
                    findings.Recognised($"{table.Place(row)}, {Text.Quote(id)}", "cash");
                }
            }
        }

        return lines;
    }

    private static List<PositionLine> WithLotsAdded(Statement statement, List<PositionLine> lines, Findings findings)
    {
        var (table, byAsset) = (statement.Table, lines.GroupBy(line => line.Asset).Select(lots => lots.ToList()).ToList());
        var repeated = byAsset.FindAll(lots => lots.Count > 1);
        var cause = !statement.MayHaveLots ? "Give one weight for each asset."
            : statement.HasSnapshots ? $"The file has several dates. Keep one with {new RowCondition(statement.DateName, "DATE", false)}, "
                + $"or if they are those of lots, add {Rename.Flag(statement.DateName, "acquired")}."
            : HaveSummaries(statement, repeated)
                ? "One of its lines may be the sum of its lots. Keep one kind with --where, or add them up."
            : null;
        foreach (var lots in repeated.Where(_ => cause is not null))
        {
            var fact = $"{Text.Quote(lots[0].Asset)} is already on line {table.LineOf(lots[0].Row)}";
            findings.Error($"{table.Place(lots[1].Row)}: {fact}. {cause}", $"holding {table.Path}");
        }

        if (repeated.Count > 0 && cause is null)
        {
            findings.Recognised(table.Path, $"lots, which are added up for {Text.Count(repeated.Count, "asset")}");
        }

        return byAsset.ConvertAll(lots => lots[0] with { Size = lots.Select(lot => lot.Size).Order().Sum() });
    }

    // Two equal lines alone are as likely to be two lots.
    private static bool HaveSummaries(Statement statement, List<List<PositionLine>> repeated)
    {
        var addUp = repeated.TrueForAll(lots => IsNear(lots.Sum(lot => lot.Size), 2 * lots.Max(lot => lot.Size)));
        return repeated.Exists(lots => statement.HasSummary(lots[0].Asset))
            || (addUp && statement.AccountCount < 2 && repeated.Exists(lots => lots.Count > 2));
    }

    private static void CheckCurrencies(Statement statement, List<PositionLine> lines, Findings findings)
    {
        var money = MoneyColumn.Of(statement.Table, statement.SizePosition);
        var rows = lines.Where(line => !statement.IsInWeights && line.Kind != PositionKind.Total).Select(line => line.Row);
        var currencies = money.CurrenciesIn(rows).ToList();
        // Prices may be in pence, but cash is not.
        currencies.AddRange(currencies is ["GBX"] && lines.Exists(line => line.Kind == PositionKind.Cash) ? ["GBP"] : []);
        if (currencies.Count > 1)
        {
            findings.Error(
                $"{statement.Table.Path}: its values are in the currencies {Text.Sample(currencies)}, and cannot be added up. "
                + MoneyColumn.Advice(money.ColumnName));
        }
    }

    private static bool IsTotalOfCash(PositionLine line) =>
        line.Kind == PositionKind.Total && line.Asset.StartsWith("total cash", StringComparison.OrdinalIgnoreCase);

    // A last line that is the sum of the others, under a word of any language and not a ticker.
    private static bool IsUnnamedTotal(Statement statement, int row, string id)
    {
        var isWord = (id.Length == 0 || id.Any(char.IsLower)) && !id.EndsWith(" Equity", StringComparison.Ordinal);
        var others = Enumerable.Range(0, row).Select(other => statement.SizeOf(other, PositionKind.Security)).Where(double.IsFinite);
        return row > 1 && row == statement.Table.RowCount - 1 && isWord
            && IsNear(others.Sum(), statement.SizeOf(row, PositionKind.Security));
    }
}
