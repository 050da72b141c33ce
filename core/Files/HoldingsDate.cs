using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>The date of a table of holdings, from the column that a rebalance writes.</summary>
internal static class HoldingsDate
{
    // Only under this name, since a broker's "trade date" is when a position was bought.
    private static readonly ColumnSpec Date = new("date", CellKind.Date) { MayBeEmpty = true };
    private static readonly TableSchema Schema = new([PositionRows.Asset, Date]);

    /// <summary>Null unless the file gives exactly one.</summary>
    public static DateOnly? Read(string path, ReadingOptions options)
    {
        var findings = new Findings();
        var table = findings.Attempt(() => TableFile.Read(Unpacking.One(path), [Schema], options, findings));
        if (table is null || findings.ErrorCount > 0)
        {
            return null;
        }

        return table.Texts(Date).Dates.OfType<DateOnly>().Distinct().ToList() is [var only] ? only : null;
    }
}
