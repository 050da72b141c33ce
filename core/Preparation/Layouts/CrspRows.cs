using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Decodes CRSP's cells: codes for missing returns, negative prices for quotes, and delistings.</summary>
internal sealed class CrspRows(Table table, PanelDraft draft)
{
    /// <summary>Delisting codes below this mean that the issue still trades.</summary>
    private const int FirstDelistingCode = 200;

    private static readonly double[] NoReturn = [-44, -55, -66, -77, -88, -99];

    private readonly TextColumn _dates = table.Texts(Crsp.Date);
    private readonly double[] _values = new double[table.RowCount];

    private bool IsCaps => ReferenceEquals(draft.Quantity, Quantity.Caps);

    private bool UsesReturns => !IsCaps && table.Has(Crsp.Return);

    public void Collect()
    {
        draft.IdName = Crsp.IsId(table.Header.Cells[table.Header.PositionOf(Crsp.Id)]) ? Crsp.IdName : null;
        draft.HasReturns = UsesReturns;
        NoteWhatIsMissing();
        var ids = table.Texts(Crsp.Id);
        foreach (var (code, all) in ids.RowsByValue().Index())
        {
            var asset = ids.Values[code] is [.. var digits, '.', '0'] ? digits : ids.Values[code];
            int[] rows = [.. all.Where(row => _dates.DateAt(row) is not null).OrderBy(_dates.DateAt)];
            Array.ForEach(rows, row => _values[row] = IsCaps ? CapAt(row) : UsesReturns ? ReturnAt(Crsp.Return, row) : PriceAt(row));
            if (UsesReturns)
            {
                BridgeGaps(asset, rows);
            }

            if (!IsCaps)
            {
                AddDelisting(asset, rows);
            }

            // A day with several distributions has a row for each.
            int[] distinct = [.. rows.Where(
                (row, at) => at == 0 || _dates.DateAt(rows[at - 1]) != _dates.DateAt(row) || _values[rows[at - 1]] != _values[row])];
            draft.Add(table, asset, table.Header.PositionOf(Crsp.Date), _values, distinct);
        }
    }

    private double At(ColumnSpec spec, int row) => table.Has(spec) ? table.Numbers(spec)[row] : double.NaN;

    private double ReturnAt(ColumnSpec spec, int row) => At(spec, row) is var value && NoReturn.Contains(value) ? double.NaN : value;

    private double QuoteAt(int row) => At(Crsp.Price, row) is not 0 and var price ? Math.Abs(price) : double.NaN;

    private double PriceAt(int row) =>
        !table.Has(Crsp.Factor) ? QuoteAt(row) : At(Crsp.Factor, row) is > 0 and var factor ? QuoteAt(row) / factor : double.NaN;

    private double CapAt(int row) => table.Has(Crsp.Cap) ? At(Crsp.Cap, row) : QuoteAt(row) * At(Crsp.Shares, row);

    private void NoteWhatIsMissing()
    {
        var lacking = IsCaps ? null
            : UsesReturns ? table.Header.Cells[table.Header.PositionOf(Crsp.Return)] is [.., 'x' or 'X'] ? "dividends" : null
            : table.Has(Crsp.Factor) ? "dividends" : "dividends, and is not adjusted for splits";
        if (lacking is not null)
        {
            draft.Findings.Notice($"{table.Path}: what it has leaves out {lacking}. Export RET or DlyRet too.", "crsp");
        }
    }

    // After a long halt CRSP gives a price and no return, and the move would be lost.
    private void BridgeGaps(string asset, int[] rows)
    {
        var before = -1;
        foreach (var row in rows)
        {
            if (before >= 0 && double.IsNaN(_values[row]) && _dates.DateAt(row) > _dates.DateAt(before)
                && (PriceAt(row) / PriceAt(before)) - 1 is > -1 and var move)
            {
                _values[row] = move;
                var date = _dates.DateAt(row)!.Value;
                draft.Findings.Add(new Flaw("no return", asset, date, Math.Abs(move),
                    $"{table.Place(row)}: {Text.Quote(asset)} has a price and no return on {Text.Of(date)}, "
                    + $"so the move of {Text.Change(move)} from its last price is used."));
            }

            before = double.IsNaN(PriceAt(row)) && double.IsNaN(_values[row]) ? before : row;
        }
    }

    private void AddDelisting(string asset, int[] rows)
    {
        if (Array.FindLastIndex(rows, IsDelisting) is not (>= 0 and var at))
        {
            return;
        }

        var (row, last) = (rows[at], ReturnAt(Crsp.DelistingReturn, rows[at]));
        // The new files have it among the returns already, and so do old ones that were merged by hand.
        var isNew = table.Has(Crsp.Return) && (IsMonthly() || ReturnIsCalled("dly"));
        var isCounted = (UsesReturns && last == _values[row]) || (isNew && !double.IsNaN(_values[row]) && (IsFlagged(row) || IsMonthly()));
        var date = _dates.DateAt(row)!.Value;
        if (last < -1)
        {
            draft.Findings.Error(
                $"{table.Place(row)}: {Text.Quote(asset)} has a delisting return of {Text.Of(last)}, which is below -100%.", "delisting");
        }
        else if (!rows.Any(later => _dates.DateAt(later) > date && !double.IsNaN(_values[later])))
        {
            draft.Endings[asset] = new Ending(date, isCounted ? 0 : double.IsNaN(last) ? null : last);
        }
        else if (UsesReturns && !isCounted && !double.IsNaN(last))
        {
            _values[row] = ((1 + (double.IsNaN(_values[row]) ? 0 : _values[row])) * (1 + last)) - 1;
        }
    }

    private bool IsMonthly() => ReturnIsCalled("mth");

    private bool ReturnIsCalled(string start) =>
        table.Header.Cells[table.Header.PositionOf(Crsp.Return)].StartsWith(start, StringComparison.OrdinalIgnoreCase);

    private bool IsFlagged(int row) => table.Has(Crsp.DelistingFlag) && table.Texts(Crsp.DelistingFlag)[row] is not ("" or "N" or "NA");

    private bool IsDelisting(int row) =>
        At(Crsp.DelistingCode, row) is var code && code is not < FirstDelistingCode
        && (code >= FirstDelistingCode || IsFlagged(row) || !double.IsNaN(ReturnAt(Crsp.DelistingReturn, row)));
}
