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

    private readonly Panel _prices;
    private readonly double _usualDatesPerYear;
    private readonly int _usualHistory;

    /// <summary>In returns.</summary>
    private readonly int _window;

    public Schedule(Recipe recipe, Panel prices)
    {
        _prices = prices;
        var known = prices.Dates[..(recipe.Start is { } given ? prices.CountUpTo(given) : Math.Min(prices.Dates.Length, 60))];
        if (known.Length <= LeastReturns)
        {
            throw new InputException(prices.Dates.Length <= LeastReturns + 1 ? $"{prices.Path}: {Text.Count(prices.Dates.Length, "date")} are too few to estimate risk."
                : $"{prices.Path}: the prices start on {Text.Of(prices.Dates[0])}, and risk needs some history before --start. Choose a later start, or leave it out.");
        }

        _usualDatesPerYear = PerYear(known[^Math.Min(known.Length, 500)..]);
        // Two years of days, and at least five of months.
        _window = recipe.Window ?? Math.Max((int)(2 * _usualDatesPerYear), 60);
        _usualHistory = Math.Max((int)(_usualDatesPerYear / 4), 12);
        Every = recipe.Every ?? (_usualDatesPerYear <= 12 ? new Interval(0, (int)Math.Round(12 / _usualDatesPerYear)) : new Interval(28, 0));
        var (start, end) = (recipe.Start ?? prices.Dates[Math.Max(Math.Min(_window, prices.Dates.Length / 2), LeastReturns)], recipe.End < prices.Dates[^1] ? recipe.End.Value : prices.Dates[^1]);
        Dates = [.. Enumerable.Range(0, InputLimits.Dates + 1).Select(step => WaitForPrices(Every.After(start, step))).TakeWhile(date => date <= end).Distinct()];
        if (Dates.Length is < 2 or > InputLimits.Dates)
        {
            throw new InputException(Dates.Length < 2
                ? $"There is no whole period from {Text.Of(start)} to {Text.Of(end)}, where {(end == recipe.End ? "--end is" : "the prices end")}. Choose an earlier --start or a shorter --every."
                : $"That would be more than {InputLimits.Dates:N0} dates, which is the limit. Choose a longer --every.");
        }
    }

    public Interval Every { get; }

    public DateOnly[] Dates { get; }

    /// <summary>The price dates that are known on a date, as far back as the window goes.</summary>
    public DateOnly[] WindowOn(DateOnly date) => _prices.Dates[Math.Max(0, _prices.CountUpTo(date) - _window - 1).._prices.CountUpTo(date)];

    /// <summary>The date of the prices at which a rebalance trades.</summary>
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
    public double DatesPerYear(DateOnly[] window) => IsUnusual(window) ? Counted(window) : _usualDatesPerYear;

    /// <summary>Whether a window is spaced unlike the prices before the start, as when monthly prices turn daily.</summary>
    public bool IsUnusual(DateOnly[] window) => window[^1] > window[0].AddMonths(2) && Counted(window) / _usualDatesPerYear is < 0.8 or > 1.25;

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

    // Monthly prices are dated on business days, so a date can fall just short of the ones that were meant.
    private DateOnly WaitForPrices(DateOnly date) =>
        IsStaleOn(date) && _prices.CountUpTo(date.AddDays(FreshDays)) > _prices.CountUpTo(date) ? _prices.Dates[_prices.CountUpTo(date)] : date;
}
