using Portfolio.Core.Markets;

namespace Portfolio.Core.Preparation;

/// <summary>The rebalance dates, the window of price dates behind each, and what may be known on it.</summary>
internal sealed class Schedule
{
    /// <summary>A price that is older than this is stale.</summary>
    public const int FreshDays = 7;

    /// <summary>A weekend with a holiday on each side.</summary>
    public const int LongestClosure = 4;

    private const int LeastReturns = 2;

    /// <summary>Monthly values may meet weekly dates.</summary>
    private const int LeastLifeDays = 35;

    private const double UsualDays = 252;

    /// <summary>A year or two of an exchange's days are this near their long-run number.</summary>
    private const double SlackInDays = 0.015;

    private readonly Panel _prices;

    /// <summary>The prices on the dates of the market, which risk is measured by.</summary>
    private readonly Panel _market;
    private readonly double _usualDatesPerYear;
    private readonly int _usualHistory;

    /// <summary>In returns.</summary>
    private readonly int _window;

    public Schedule(Recipe recipe, Panel prices)
    {
        (_prices, _market, TradeLag) = (prices, prices with { Dates = TradingCalendar.Of(prices) }, recipe.TradeLag);
        var open = _market.Dates;
        var known = open[..(recipe.Start is { } given ? _market.CountUpTo(given) : Math.Min(open.Length, 60))];
        if (known.Length <= LeastReturns)
        {
            throw new InputException(
                open.Length <= LeastReturns + 1 ? $"{prices.Path}: {Text.Count(open.Length, "date")} are too few to estimate risk."
                : $"{prices.Path}: the prices start on {Text.Of(prices.Dates[0])}, and risk needs some history before --start. Choose a later start, or leave it out.");
        }

        _usualDatesPerYear = PerYear(known[^Math.Min(known.Length, 500)..]);
        // Two years of days, and at least five of months.
        _window = recipe.Window ?? Math.Max((int)(2 * _usualDatesPerYear), 60);
        _usualHistory = Math.Max((int)(_usualDatesPerYear / 4), 12);
        Every = recipe.Every ?? (_usualDatesPerYear <= 12 ? new Interval(0, (int)Math.Round(12 / _usualDatesPerYear)) : new Interval(28, 0));
        var (start, end) = (recipe.Start ?? open[Math.Max(Math.Min(_window, open.Length / 2), LeastReturns)],
            recipe.End < prices.Dates[^1] ? recipe.End.Value : prices.Dates[^1]);
        var steps = Enumerable.Range(0, int.MaxValue).Select(step => Every.After(start, step)).TakeWhile(date => date <= end);
        // Daily rebalances skip closed days, which would be periods with no returns.
        Dates = [.. (Every.Days == 1 ? steps.Where(date => Array.BinarySearch(open, date) >= 0) : steps.Select(WaitForPrices))
            .TakeWhile(date => TradedOn(date) <= end).Distinct().Take(InputLimits.Dates + 1)];
        if (Dates.Length is < 2 or > InputLimits.Dates)
        {
            var lag = TradeLag > 0 ? " and --trade-lag" : "";
            throw new InputException(Dates.Length < 2
                ? $"There is no whole period from {Text.Of(start)} to {Text.Of(end)}, "
                    + $"where {(end == recipe.End ? "--end is" : "the prices end")}. Choose an earlier --start or a shorter --every{lag}."
                : $"That would be more than {InputLimits.Dates:N0} dates, which is the limit. Choose a longer --every.");
        }
    }

    public Interval Every { get; }

    public DateOnly[] Dates { get; }

    /// <summary>In the market's dates.</summary>
    public int TradeLag { get; }

    /// <summary>Of the prices before the start.</summary>
    public double UsualDatesPerYear => _usualDatesPerYear;

    /// <summary>When a date's decision is carried out; the last of all dates if the prices end before that.</summary>
    public DateOnly TradedOn(DateOnly date) =>
        TradeLag == 0 ? date
        : _market.CountUpTo(date) - 1 + TradeLag is var later && later < _market.Dates.Length ? _market.Dates[later]
        : DateOnly.MaxValue;

    /// <summary>The market's dates that are known on a date, as far back as the window goes.</summary>
    public DateOnly[] WindowOn(DateOnly date) => _market.Dates[Math.Max(0, _market.CountUpTo(date) - _window - 1).._market.CountUpTo(date)];

    /// <summary>The market's dates up to one, from the last that is on or before another. There is at least its first.</summary>
    public DateOnly[] MarketDates(DateOnly from, DateOnly to) =>
        _market.Dates[Math.Max(_market.CountUpTo(from) - 1, 0)..Math.Max(_market.CountUpTo(to), 1)];

    /// <summary>How many of the market's dates lie between two, without those two.</summary>
    public int DatesBetween(DateOnly from, DateOnly to) => _market.CountUpTo(to.AddDays(-1)) - _market.CountUpTo(from);

    /// <summary>Of the market's dates before one of them, the nearest to so many months before. Months differ in length, so the last one up to then may be a month off.</summary>
    public DateOnly MonthsBefore(DateOnly date, int months)
    {
        var target = date.AddMonths(-months);
        return _market.Dates.Skip(Math.Max(_market.CountUpTo(target) - 1, 0)).Take(2)
            .Where(each => each < date).DefaultIfEmpty(date).MinBy(each => Math.Abs(each.DayNumber - target.DayNumber));
    }

    /// <summary>For how many days a panel's values count: half as long again as its usual gap so far, so that yearly ones last and daily ones do not.</summary>
    public int LifeOf(Panel panel, DateOnly date, int firstLifeDays)
    {
        var known = panel.Dates[..panel.CountUpTo(date)];
        var gaps = known.Zip(known.Skip(1), (from, to) => to.DayNumber - from.DayNumber).Order().ToList();
        var least = Math.Max(LeastLifeDays, (int)Math.Ceiling(366 * Every.InYears));
        return Math.Max(least, gaps.Count == 0 ? firstLifeDays : gaps[gaps.Count / 2] * 3 / 2);
    }

    /// <summary>Whether the market has had a price on most weekdays of the month before.</summary>
    public bool IsDailyOn(DateOnly date) => DatesBetween(date.AddDays(-28), date) >= 10;

    /// <summary>The date of the latest prices that a rebalance knows.</summary>
    public DateOnly PricedOn(DateOnly date) => _prices.Dates[_prices.CountUpTo(date) - 1];

    /// <summary>Whether even the market's latest prices are stale on a date.</summary>
    public bool IsStaleOn(DateOnly date) => PricedOn(date) < date.AddDays(-FreshDays);

    /// <summary>Whether a stock's last price is stale beside the market's.</summary>
    public bool HasStoppedTrading(Series prices, DateOnly date) => prices.Dates[prices.IndexAsOf(date)] < PricedOn(date).AddDays(-FreshDays);

    /// <summary>The last date of the inputs that a rebalance may use. Once the market has opened again, they know of moves that its prices lack.</summary>
    public DateOnly KnownOn(DateOnly date)
    {
        var priced = PricedOn(date);
        var closedFor = _usualDatesPerYear >= 252 ? LongestClosure : priced.DayOfWeek switch { DayOfWeek.Friday => 2, DayOfWeek.Saturday => 1, _ => 0 };
        return priced.AddDays(Math.Min(closedFor, date.DayNumber - priced.DayNumber));
    }

    /// <summary>How many of a window's dates make a year: the usual number, unless its spacing is far from that.</summary>
    public double DatesPerYear(DateOnly[] window) =>
        IsUnusual(window) ? Counted(window) : _usualDatesPerYear == UsualDays ? DaysPerYear(window[^1]) : _usualDatesPerYear;

    /// <summary>Whether a window is spaced unlike the prices before the start, as when monthly prices turn daily.</summary>
    public bool IsUnusual(DateOnly[] window) =>
        window[^1] > window[0].AddMonths(2) && Counted(window) / _usualDatesPerYear is < 0.8 or > 1.25
        && !(_usualDatesPerYear == UsualDays && PerYear(window) == UsualDays && Counted(window) / UsualDays is > 0.7 and < 1);

    /// <summary>A quarter of a year's returns, or half of what there is while the window is short.</summary>
    public int HistoryNeeded(int returnsInWindow) => Math.Max(LeastReturns, Math.Min(_usualHistory, returnsInWindow / 2));

    // Daily prices may or may not have weekends.
    private static double PerYear(DateOnly[] dates) => Calendar.PeriodsPerYear(dates) switch
    {
        252 when dates.Count(date => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday) > dates.Length / 4.0 => 365,
        { } usual => usual,
        null => Counted(dates),
    };

    private static double Counted(DateOnly[] dates) => (dates.Length - 1) / Calendar.YearsBetween(dates[0], dates[^1]);

    // Holidays fall unevenly, so whole years are counted where there are any. Shanghai has 243 days, and a file of all weekdays 261.
    private double DaysPerYear(DateOnly date)
    {
        var years = Math.Min(2, (int)Calendar.YearsBetween(_market.Dates[0], date));
        var counted = years == 0 ? UsualDays : (_market.CountUpTo(date) - _market.CountUpTo(date.AddYears(-years))) / (double)years;
        return Math.Abs((counted / UsualDays) - 1) is > SlackInDays and < 0.1 ? counted : UsualDays;
    }

    // Monthly prices are dated on business days, so a date can fall just short of the ones that were meant.
    private DateOnly WaitForPrices(DateOnly date) =>
        IsStaleOn(date) && _prices.CountUpTo(date.AddDays(FreshDays)) > _prices.CountUpTo(date) ? _prices.Dates[_prices.CountUpTo(date)] : date;
}
