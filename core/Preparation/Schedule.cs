using Portfolio.Core.Backtests;

namespace Portfolio.Core.Preparation;

/// <summary>The rebalance dates, and the window of price dates behind each.</summary>
internal sealed class Schedule
{
    private const int LeastReturns = 2;

    private readonly Panel _prices;

    public Schedule(Recipe recipe, Panel prices)
    {
        _prices = prices;
        var known = prices.Dates[..(recipe.Start is { } given ? prices.CountUpTo(given) : Math.Min(prices.Dates.Length, 60))];
        if (known.Length <= LeastReturns)
        {
            throw new InputException(prices.Dates.Length <= LeastReturns + 1 ? $"{prices.Path}: {Text.Count(prices.Dates.Length, "date")} are too few to estimate risk."
                : $"{prices.Path}: the prices start on {Text.Of(prices.Dates[0])}, and risk needs some history before --start. Choose a later start, or leave it out.");
        }

        DatesPerYear = PerYear(known);
        // Two years of days, and at least five of months.
        Window = recipe.Window ?? Math.Max((int)(2 * DatesPerYear), 60);
        UsualHistory = Math.Max((int)(DatesPerYear / 4), 12);
        var (start, end) = (recipe.Start ?? prices.Dates[Math.Max(Math.Min(Window, prices.Dates.Length / 2), LeastReturns)], recipe.End < prices.Dates[^1] ? recipe.End.Value : prices.Dates[^1]);
        Dates = [.. Enumerable.Range(0, InputLimits.Dates + 1).Select(step => recipe.Every.After(start, step)).TakeWhile(date => date <= end)];
        if (Dates.Length is < 2 or > InputLimits.Dates)
        {
            throw new InputException(Dates.Length < 2
                ? $"There is no whole period from {Text.Of(start)} to {Text.Of(end)}, where {(end == recipe.End ? "--end is" : "the prices end")}. Choose an earlier --start or a shorter --every."
                : $"That would be more than {InputLimits.Dates:N0} dates, which is the limit. Choose a longer --every.");
        }
    }

    public DateOnly[] Dates { get; }

    public double DatesPerYear { get; }

    /// <summary>In returns.</summary>
    public int Window { get; }

    private int UsualHistory { get; }

    /// <summary>The price dates that are known on a date, as far back as the window goes.</summary>
    public DateOnly[] WindowOn(DateOnly date) => _prices.Dates[Math.Max(0, _prices.CountUpTo(date) - Window - 1).._prices.CountUpTo(date)];

    /// <summary>A quarter of a year's returns, or half of what there is while the window is short.</summary>
    public int HistoryNeeded(int returnsInWindow) => Math.Max(LeastReturns, Math.Min(UsualHistory, returnsInWindow / 2));

    // Daily prices may or may not have weekends.
    private static double PerYear(DateOnly[] dates) => Calendar.PeriodsPerYear(dates) switch
    {
        252 when dates.Count(date => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday) > dates.Length / 4.0 => 365,
        { } usual => usual,
        null => 365.25 * (dates.Length - 1) / (dates[^1].DayNumber - dates[0].DayNumber),
    };
}
