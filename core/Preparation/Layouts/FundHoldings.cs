using System.Text.RegularExpressions;
using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>An index fund's list of holdings as benchmark weights. Its date is in its title, and cash and futures come with it.</summary>
internal static partial class FundHoldings
{
    private static readonly ColumnSpec Weight = Quantity.Weights.Value with
    {
        Aliases = [.. PositionRows.NamesOfWeight, .. Quantity.Weights.Value.Aliases, .. PositionRows.NamesOfMoney],
        Money = Money.Amount,
    };

    private static readonly ColumnSpec Date = Quantity.Date with { IsOptional = true, MayBeEmpty = true };

    public static PanelLayout? Recognise(Preview preview, Quantity quantity, DateOrder? order)
    {
        if (!ReferenceEquals(quantity, Quantity.Weights)
            || preview.Find(new([PositionRows.Asset, Weight, Date, .. PositionRows.Labels, MoneyColumn.Currency])) is not { } layout)
        {
            return null;
        }

        var hasDates = layout.Header.PositionOf(Date) >= 0;
        var hasPositions = layout.Header.PositionOf(PositionRows.Class) >= 0
            || layout.Header.Cells.Any(cell => Text.Normalise(cell) is "fund" or "fundticker" or "fundname" or "holdingticker");
        if (hasDates && !hasPositions && preview.Find(quantity.LongForm) is not null)
        {
            return null;
        }

        DateOnly? date = hasDates ? null : DateOf(preview, layout, order);
        return new(layout with { KindOfRow = PositionRows.NotesBeside(layout.Header, Weight) },
            "a fund's holdings, without its cash and derivatives", (table, draft) =>
        {
            var (ids, weights) = (table.Texts(PositionRows.Asset), table.Numbers(Weight).ToArray());
            var securities = Enumerable.Range(0, table.RowCount)
                .Where(row => PositionRows.KindOf(table, row) == PositionKind.Security).ToList();
            foreach (var row in securities.Where(row => double.IsNaN(weights[row]) && PositionRows.HasId(table, row)))
            {
                draft.Findings.Add(new Flaw("lost weight", ids[row], date ?? table.Texts(Date).DateAt(row), 0,
                    $"{table.Place(row)}: {Text.Quote(ids[row])} has no weight, so the benchmark loses it."));
            }

            var position = table.Header.PositionOf(Weight);
            var (money, isInMoney) = (MoneyColumn.Of(table, position), PositionRows.IsOfMoney(table.Header.Cells[position]));
            foreach (var rows in securities.GroupBy(row =>
                PositionRows.HasId(table, row) ? ids[row] : $"line {table.LineOf(row)} of {Path.GetFileName(table.Path)}"))
            {
                draft.Add(table, rows.Key, row => date ?? table.Texts(Date).DateAt(row), weights, [.. rows]);
                draft.Currencies.Add(rows.Key, money, rows.Where(_ => isInMoney));
            }
        });
    }

    /// <summary>Tells the securities in a fund's file from its notes, cash and derivatives. Null for any other table.</summary>
    /// <param name="header">Read under any schema.</param>
    /// <param name="isPriced">Such an asset stays, whatever its class.</param>
    public static Func<string[], RowKind>? SecuritiesUnder(Header header, Func<string, bool> isPriced)
    {
        var own = new Header(new([PositionRows.Asset, Weight, .. PositionRows.Labels]), header.Cells);
        if (!own.IsComplete || Text.Normalise(own.Cells[own.PositionOf(Weight)]) is "value" or "amount")
        {
            return null;
        }

        var isNote = PositionRows.NotesBeside(own, Weight);
        return row =>
        {
            var id = row.ElementAtOrDefault(header.PositionOf(ColumnSpec.Asset)) ?? "";
            var kind = PositionRows.KindOf(id, CellOf(PositionRows.Name), CellOf(PositionRows.Class));
            var isSecurity = isPriced(id) || (kind == PositionKind.Security && PositionRows.IsId(id) && isNote(row) == RowKind.Data);
            return isSecurity ? RowKind.Data : RowKind.Note;

            string CellOf(ColumnSpec spec) => row.ElementAtOrDefault(own.PositionOf(spec)) ?? "";
        };
    }

    private static DateOnly DateOf(Preview preview, Layout layout, DateOrder? order)
    {
        var notes = preview.RowsAbove(layout).Select(row => string.Join(' ', row)).Where(note => !Inception().IsMatch(note)).ToList();
        var texts = notes.Select(note => AsOf().Match(note)).Where(match => match.Success).Select(match => match.Groups["rest"].Value)
            .Append(TableFile.NameOf(preview.Path))
            .SelectMany(text => DateInText().Matches(text)).Select(match => match.Value);
        var found = texts.FirstOrDefault(text => text.Length > "40000".Length && HeaderBlock.IsDate(text)) ?? throw new InputException(
            $"{preview.Path}: these holdings have no date. "
            + "Put 'As of 2024-12-31' above the header, or a date in a column or in the file's name.");
        var readings = (order is { } given ? [given] : new[] { DateOrder.DayFirst, DateOrder.MonthFirst })
            .Select(each => DateText.Read(found, each)).OfType<DateOnly>();
        return readings.Distinct().ToList() is [var date] ? date
            : throw new InputException(
                $"{preview.Path}: its date, {Text.Quote(found)}, could be read two ways. "
                + "Say which with --date-order day-first or month-first.");
    }

    [GeneratedRegex(@"(\bas[ _]?(of|at|on)\b|^\s*((holdings? )?date|holdings (for|on|at))\b)(?<rest>.*)", RegexOptions.IgnoreCase)]
    private static partial Regex AsOf();

    [GeneratedRegex(@"^\s*(fund )?(inception|launch)", RegexOptions.IgnoreCase)]
    private static partial Regex Inception();

    [GeneratedRegex(@"(?<![0-9])([0-9]{4}[-/._][0-9]{1,2}[-/._][0-9]{1,2}|[0-9]{8}|[0-9]{1,2}[-/. ]+([0-9]{1,2}|[A-Za-z]{3,9})[-/., ]+[0-9]{2,4}|[A-Za-z]{3,9}[-/. ]+[0-9]{1,2}[-/., ]+[0-9]{4})(?![0-9])")]
    private static partial Regex DateInText();
}
