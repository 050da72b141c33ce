namespace Portfolio.Core.Files.Tables;

/// <summary>pandas saves a period as its count since 1970. It is dated at its last day, when all of it is known.</summary>
internal static class PandasPeriods
{
    private static readonly DateOnly Epoch = DateOnly.FromDateTime(DateTime.UnixEpoch);
    private static readonly string[] Days = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
    private static readonly string[] Months = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

    /// <summary>Null for a frequency that is not known.</summary>
    public static Func<int, DateOnly>? LastDays(string frequency) => frequency.Split('-') switch
    {
        ["D"] => Epoch.AddDays,
        ["B"] => BusinessDay,
        ["M"] => EndOfMonth,
        ["W", var day] when Array.IndexOf(Days, day) is >= 0 and var last => count => Epoch.AddDays((7 * count) + last - 4),
        ["Q", var month] when Array.IndexOf(Months, month) is >= 0 and var last => count => EndOfMonth((3 * count) + last - 9),
        ["Y" or "A", var month] when Array.IndexOf(Months, month) is >= 0 and var last => count => EndOfMonth((12 * count) + last),
        _ => null,
    };

    private static DateOnly EndOfMonth(int count) => Epoch.AddMonths(count + 1).AddDays(-1);

    // 1970 began on a Thursday, which is day 3 of its week.
    private static DateOnly BusinessDay(int count)
    {
        var weeks = (int)Math.Floor((count + 3) / 5.0);
        return Epoch.AddDays(count + (2 * weeks));
    }
}
