namespace Portfolio.Core.Preparation;

/// <summary>One asset's values on the dates that it has them, in order.</summary>
internal sealed record Series(DateOnly[] Dates, double[] Values)
{
    /// <summary>The position of the last value on or before a date; −1 when there is none.</summary>
    public int IndexAsOf(DateOnly date) => Array.BinarySearch(Dates, date) is var at && at >= 0 ? at : ~at - 1;

    /// <summary>The last value on or before a date, or the first if the series starts later.</summary>
    public double AsOf(DateOnly date) => Values[Math.Max(IndexAsOf(date), 0)];

    public static Series Join(IReadOnlyList<Series> parts)
    {
        var joined = new Series([.. parts.SelectMany(part => part.Dates)], [.. parts.SelectMany(part => part.Values)]);
        Array.Sort(joined.Dates, joined.Values);
        return joined;
    }

    public DateOnly? FirstRepeat() => Dates.Where((date, at) => at > 0 && Dates[at - 1] == date).Cast<DateOnly?>().FirstOrDefault();

    /// <summary>Without a value that only repeats the one before it, on the same date.</summary>
    public Series Distinct()
    {
        var kept = Enumerable.Range(0, Dates.Length).Where(at => at == 0 || Dates[at - 1] != Dates[at] || Values[at - 1] != Values[at]);
        return FirstRepeat() is null ? this : At([.. kept]);
    }

    public Series Where(Func<DateOnly, double, bool> keeps) =>
        At([.. Enumerable.Range(0, Dates.Length).Where(at => keeps(Dates[at], Values[at]))]);

    public Series Select(Func<DateOnly, double, double> change) => this with { Values = [.. Dates.Zip(Values, change)] };

    private Series At(int[] kept) => new(Array.ConvertAll(kept, at => Dates[at]), Array.ConvertAll(kept, at => Values[at]));
}
