namespace Portfolio.Core.Files.Tables;

/// <summary>A row under the header that has no date, no id and no number, and so can only describe the columns.</summary>
internal static class UnitsRow
{
    /// <summary>Gives the table's columns their units, if its first row is one, and says whether it was.</summary>
    public static bool Take(Table table, string[] row, int line, Findings findings)
    {
        // NOK is a ticker too.
        var positions = table.UsedPositions.Where(position => position < row.Length && !Unit.IsLabel(row[position])).ToList();
        if (row.Any(NumberText.IsNumber) || !positions.TrueForAll(table.IsNumber) || table.UsedPositions.All(table.IsNumber))
        {
            return false;
        }

        foreach (var position in positions)
        {
            var unit = Unit.Of(row[position]);
            table.LooseAt(position)?.Unit = unit;
            table.NumberColumnAt(position)?.Unit = unit;
            if (unit is null && table.NumberColumnAt(position) is not null)
            {
                findings.Notice(
                    $"{table.Path}, line {line}: {Text.Quote(row[position])} is taken to be a unit, and is ignored.", "unknown unit");
            }
        }

        return true;
    }
}
