using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>Tells one stock's open, high, low and close by their values, under names of any language. They would pass for assets.</summary>
internal static class PriceBars
{
    private const int MostColumns = 12;
    private const int LeastRows = 30;

    /// <summary>An open and a close change places on about half of all days, and two stocks' prices hardly ever.</summary>
    private const double LeastCrossings = 0.25;

    public static void Refuse(Table table, Quantity quantity)
    {
        var positions = table.OtherPositions;
        if (!ReferenceEquals(quantity, Quantity.Prices) || positions.Length > MostColumns || table.RowCount < LeastRows)
        {
            return;
        }

        var columns = Array.ConvertAll(positions, position => table.NumbersAt(position).ToArray());
        var isBar = columns.Any(open => columns.Any(close => KeepCrossing(open, close)
            && columns.Any(high => IsAbove(high, open) && IsAbove(high, close))
            && columns.Any(low => IsAbove(open, low) && IsAbove(close, low))));
        if (isBar)
        {
            throw new InputException(
                $"{table.Path}: its columns look like one stock's open, high, low and close, and not like assets. "
                + $"It has {table.Header.ListCells()}. Give a folder with a file for each ticker, "
                + $"and name the columns with {Rename.Flag("COLUMN", "date")} and {Rename.Flag("COLUMN", "close")}.");
        }
    }

    private static bool IsAbove(double[] upper, double[] lower) =>
        upper != lower && !upper.Zip(lower).Any(pair => pair.First < pair.Second);

    private static bool KeepCrossing(double[] first, double[] second) => Enumerable.Range(1, first.Length - 1)
        .Count(row => (first[row] - second[row]) * (first[row - 1] - second[row - 1]) < 0) > LeastCrossings * first.Length;
}
