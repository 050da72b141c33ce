using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>The files of Kenneth French's data library: notes, then tables of returns in percent, of which the first is read.</summary>
internal static partial class FrenchLibrary
{
    private static readonly double[] NoValue = [-99.99, -999];

    public static PanelLayout? Recognise(Preview preview, Quantity quantity)
    {
        var line = 1 + Enumerable.Range(0, Math.Max(preview.Rows.Length - 1, 0))
            .FirstOrDefault(at => preview.Rows[at] is ["", not "", ..]
                && preview.Rows.Skip(at + 1).FirstOrDefault(row => !Preview.IsBlank(row)) is { } next && IsDated(next), -1);
        if (line == 0)
        {
            var isFixedWidth = preview.Rows.Any(row => row is [var only] && SpacedRow().IsMatch(only))
                && preview.Rows[0].Any(ItsWords().IsMatch);
            return isFixedWidth
                ? throw new InputException($"{preview.Path}: this is the French library's TXT form. Give its CSV form.")
                : null;
        }

        var layout = new Layout(new Header(quantity.WideForm, preview.Rows[line - 1]), line) { KindOfRow = KindOf };
        var notes = preview.RowsAbove(layout).Select(row => string.Join(' ', row).Trim()).ToList();
        var hasItsCodes = preview.RowsBelow(layout).Any(row => row.Contains("-99.99")) || layout.Header.Cells.Any(IsTheMarket);
        if (!hasItsCodes && !notes.Exists(ItsWords().IsMatch))
        {
            return null;
        }

        if (!ReferenceEquals(quantity, Quantity.Returns) && !(quantity.IsNamedByUser && layout.Header.Cells.Any(IsTheMarket)))
        {
            return hasItsCodes && ReferenceEquals(quantity, Quantity.Prices)
                ? throw new InputException($"{preview.Path}: this is a table of returns from the French library. Give it with --returns.")
                : null;
        }

        layout.Header.CheckForRepeats($"{preview.Path}, line {line}");
        var title = notes is [.., var last] && last.Contains("returns", StringComparison.OrdinalIgnoreCase) ? $", {Text.Quote(last)}" : "";
        return new(layout, $"the French library's first table{title}, in percent", (table, draft) =>
        {
            draft.HasKnownUnit = true;
            foreach (var position in table.UsedPositions.Skip(1))
            {
                draft.Add(table, table.Header.Cells[position], 0, Returns(table, position));
            }
        });
    }

    /// <summary>The first column of its tables of factors, whose last is RF.</summary>
    public static bool IsTheMarket(string header) => Text.Normalise(header) == "mktrf";

    private static double[] Returns(Table table, int position)
    {
        var unit = table.HasPercentSigns ? 1 : 100;
        return Array.ConvertAll(table.NumbersAt(position).ToArray(), percent => NoValue.Contains(percent) ? double.NaN : percent / unit);
    }

    private static bool IsDated(string[] row) => row is [{ Length: 6 or 8 } first, _, ..] && first.All(char.IsAsciiDigit);

    // The next table starts with a title, a header or a year. Any other row is read, so that a fault in it is reported.
    private static RowKind KindOf(string[] row) =>
        Preview.IsBlank(row) ? RowKind.Note
        : row[0].Length > 4 && char.IsAsciiDigit(row[0][0]) ? RowKind.Data
        : RowKind.End;

    [GeneratedRegex("^[0-9]{6,8} +-?[0-9]")]
    private static partial Regex SpacedRow();

    [GeneratedRegex(@"(CRSP|Bloomberg|Compustat) database|Weighted Returns -- |Missing data are indicated|Kenneth R\. French", RegexOptions.IgnoreCase)]
    private static partial Regex ItsWords();
}
