namespace Portfolio.Core.Preparation;

/// <summary>One asset's values on the dates that it has them, in order.</summary>
internal sealed record Series(DateOnly[] Dates, double[] Values)
{
    /// <summary>The position of the last value on or before a date; −1 when there is none.</summary>
    public int IndexAsOf(DateOnly date) => Array.BinarySearch(Dates, date) is var at && at >= 0 ? at : ~at - 1;

    /// <summary>The last value on or before a date, or the first if the series starts later.</summary>
    public double AsOf(DateOnly date) => Values[Math.Max(IndexAsOf(date), 0)];
}

/// <summary>Series by asset id.</summary>
/// <param name="Path">The file, for messages.</param>
/// <param name="ByAsset">Only assets that have some value.</param>
/// <param name="Dates">Every date on which any has one, in order.</param>
internal sealed record Panel(string Path, SortedDictionary<string, Series> ByAsset, DateOnly[] Dates)
{
    /// <summary>How many of its dates are on or before this one.</summary>
    public int CountUpTo(DateOnly date) => Array.BinarySearch(Dates, date) is var at && at >= 0 ? at + 1 : ~at;

    /// <summary>Of its dates before one of them, the nearest to so many months before. Months differ in length, so the last one up to then may be a month off.</summary>
    public DateOnly MonthsBefore(DateOnly date, int months)
    {
        var target = date.AddMonths(-months);
        return Dates[Math.Max(CountUpTo(target) - 1, 0)..].Take(2).Where(each => each < date).MinBy(each => Math.Abs(each.DayNumber - target.DayNumber));
    }
}
