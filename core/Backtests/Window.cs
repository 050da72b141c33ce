using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Backtests;

/// <summary>The periods of a market that a backtest runs.</summary>
/// <param name="First">The number of its first date.</param>
/// <param name="Count">How many periods.</param>
internal readonly record struct Window(int First, int Count)
{
    /// <summary>The number of the date on which its last period ends.</summary>
    public int End => First + Count;

    /// <summary>From the first date on or after first_date, to the last on or before last_date. Its count may be 0 or less.</summary>
    public static Window Of(DateOnly[] dates, StrategySettings settings)
    {
        var first = settings.FirstDate is { } from ? Array.BinarySearch(dates, from) is var at && at >= 0 ? at : ~at : 0;
        var last = settings.LastDate is { } to ? Array.BinarySearch(dates, to) is var end && end >= 0 ? end : ~end - 1 : dates.Length - 1;
        return new Window(first, last - first);
    }

    /// <summary>Throws unless it has a period, and room for any random_window.</summary>
    public static Window Checked(DateOnly[] dates, StrategySettings settings)
    {
        var window = Of(dates, settings);
        if (window.Count <= 0)
        {
            throw new InputException(
                $"there is no whole period from {Text.Of(settings.FirstDate ?? dates[0])} to {Text.Of(settings.LastDate ?? dates[^1])}. "
                + $"The data's dates run from {Text.Of(dates[0])} to {Text.Of(dates[^1])}. Check first_date and last_date.");
        }

        window.RequireRoomFor(settings.RandomWindow);
        return window;
    }

    /// <summary>The given number, or else that of the window's own dates. Throws when there can be no backtest.</summary>
    public static double PeriodsPerYear(DateOnly[] dates, StrategySettings settings) => Calendar.ForBacktest(
        Of(dates, settings) is { Count: > 0 } window && dates[window.First..(window.End + 1)] is var own
            && Calendar.PeriodsPerYear(own) is not null
            ? own
            : dates,
        settings.PeriodsPerYear);

    public void RequireRoomFor(int? randomWindow)
    {
        if (randomWindow >= Count)
        {
            throw new InputException($"random_window is {randomWindow}, and needs one more period to buy the portfolio in. "
                + $"It has only {Text.Count(Count, "judged period")} to draw from.");
        }
    }

    /// <summary>The part that a seed runs: all of it, or random_window + 1 periods from a uniform start.</summary>
    public Window Drawn(int? randomWindow, long seed) => randomWindow is { } length && length < Count
        ? new(First + new SeededRandom(seed, RandomPurpose.Window).NextIndex(Count - length), length + 1)
        : this;

    /// <summary>The dates whose signals it may use.</summary>
    public Range SignalDates(StrategySettings settings) =>
        (AlphaSignal.UsesAllHistory(settings) ? 0 : Math.Max(First - settings.AlphaLag, 0))..End;

    /// <summary>The first date always has a rebalance, so that every offset is invested over the same dates.</summary>
    public bool RebalancesOn(int period, StrategySettings settings) =>
        period == First || (period - First) % settings.RebalanceEvery == settings.RebalanceOffset % settings.RebalanceEvery;
}
