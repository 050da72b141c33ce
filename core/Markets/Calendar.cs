namespace Portfolio.Core.Markets;

/// <summary>How many periods make a year.</summary>
internal static class Calendar
{
    private const string Advice = "Say how many periods make a year with the setting periods_per_year.";

    // The typical gap in days, and how far the median gap may be from it.
    private static readonly (double PerYear, double Days, double Slack)[] Frequencies =
        [(252, 1, 0.5), (52, 7, 1), (26, 14, 1), (13, 28, 1), (12, 30.5, 2), (4, 91, 4), (1, 365, 10)];

    /// <summary>The given number, or else the dates' own. Throws when there can be no backtest on them.</summary>
    public static double ForBacktest(IReadOnlyList<DateOnly> dates, double? given) => dates.Count < 2
        ? throw new InputException("a backtest needs at least two dates, and the universe has one. Use 'rebalance' for one date.")
        : given ?? PeriodsPerYear(dates) ?? throw new InputException(
            $"the dates are not daily, weekly, fortnightly, four-weekly, monthly, quarterly or yearly. {Advice}");

    /// <summary>The same, for one rebalance with a setting that is a yearly rate.</summary>
    public static double ForRate(string setting, IReadOnlyList<DateOnly> dates, double? given) =>
        given ?? PeriodsPerYear(dates) ?? throw new InputException($"{setting} is a yearly rate, and the dates do not tell how long a period is. {Advice}");

    /// <summary>From the median gap between dates; null when that is none of the usual ones.</summary>
    public static double? PeriodsPerYear(IReadOnlyList<DateOnly> dates)
    {
        var gaps = dates.Zip(dates.Skip(1), (from, to) => to.DayNumber - from.DayNumber).Order().ToList();
        // Month ends that move for weekends can have a median gap of 28 or 29 days.
        var isMonthly = gaps.Count > 1 && gaps[0] >= 26 && gaps[^1] >= 30 && dates.Zip(dates.Skip(1)).All(pair => MonthOf(pair.Second) - MonthOf(pair.First) == 1);
        return gaps.Count == 0 ? null : isMonthly ? 12
            : Frequencies.Where(each => Math.Abs(gaps[(gaps.Count - 1) / 2] - each.Days) <= each.Slack || (each.Days == 1 && gaps[^1] <= 4 && gaps.Count == 1))
                .Select(each => (double?)each.PerYear).FirstOrDefault();
    }

    public static double YearsBetween(DateOnly from, DateOnly to) => (to.DayNumber - from.DayNumber) / 365.25;

    private static int MonthOf(DateOnly date) => (12 * date.Year) + date.Month;
}
