using MathNet.Numerics.Statistics;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation.Quality;

/// <summary>Names the moves and the standstills in one asset's prices that are more often faults than facts.</summary>
internal sealed class PriceFlaws(Panel panel, string asset, Schedule schedule)
{
    private const double LargeMove = 0.45;

    /// <summary>A 3-for-2 split, less a bad day.</summary>
    private const double LeastSplit = 1.4;

    /// <summary>A move stands out when it is this many times the asset's usual one.</summary>
    private const double Unusual = 7;

    private const double LeastUsual = 0.005;
    private const int Neighbours = 15;
    private const int LeastDailyRepeats = 4;
    private const int LeastOtherRepeats = 2;

    private readonly DateOnly[] _dates = panel.ByAsset[asset].Dates;
    private readonly double[] _prices = panel.ByAsset[asset].Values;

    /// <summary>Between two dates, the last included.</summary>
    public IEnumerable<Flaw> Between(DateOnly first, DateOnly last)
    {
        var series = panel.ByAsset[asset];
        var (start, end, explained) = (Math.Max(series.IndexAsOf(first), 0) + 1, series.IndexAsOf(last), 0);
        for (int at = start, repeats = 0; at <= end; at++)
        {
            repeats = _prices[at] == _prices[at - 1] ? repeats + 1 : 0;
            if (repeats > 0 && (at == end || _prices[at + 1] != _prices[at]) && Stale(at, repeats, isLast: at == end) is { } stale)
            {
                yield return stale;
            }

            if (at != explained && RatioAt(at) is > LeastSplit or < 1 / LeastSplit && Move(at, end, out explained) is { } move)
            {
                yield return move;
            }
        }
    }

    /// <summary>For a series that was made from returns, where a gap hides a move that a later price would show.</summary>
    public IEnumerable<Flaw> MissingReturns(DateOnly first, DateOnly last) =>
        from at in Enumerable.Range(1, _dates.Length - 1)
        where _dates[at] > first && _dates[at - 1] < last
        let missed = schedule.DatesBetween(_dates[at - 1], _dates[at])
        where missed > 0
        select Named("no return", at, missed, $"has no return on {Text.Count(missed, "date")} before {Text.Of(_dates[at])}. "
            + "That date's return is taken to be its whole move across the gap.");

    private static double SizeOf(double ratio) => Math.Abs(PortableMath.Log(ratio));

    private double RatioAt(int at) => _prices[at] / _prices[at - 1];

    private bool AreDaily(int first, int last) =>
        _dates[last].DayNumber - _dates[first].DayNumber <= Schedule.LongestClosure * (last - first);

    // A crash comes among other large moves, and a split out of a calm.
    private double UsualAround(int at) => Enumerable.Range(at - Neighbours, (2 * Neighbours) + 1)
        .Where(near => near > 0 && near < _prices.Length && near != at && _prices[near] != _prices[near - 1])
        .Select(near => SizeOf(RatioAt(near))).DefaultIfEmpty(LeastUsual).Median();

    private Flaw Named(string kind, int at, double size, string fact) =>
        new(kind, asset, _dates[at], size, $"{panel.Path}: {Text.Quote(asset)} {fact}");

    private Flaw? Stale(int last, int repeats, bool isLast)
    {
        var first = last - repeats;
        var after = isLast ? 0 : RatioAt(last + 1) - 1;
        var isLong = repeats >= (AreDaily(first, last) ? LeastDailyRepeats : LeastOtherRepeats);
        var next = isLast ? "" : $", and then moves {Text.Change(after)}";
        return !isLong && !(repeats > 1 && Math.Abs(after) > LargeMove / 2)
            ? null
            : Named("stale", first + 1, repeats * (1 + (10 * Math.Abs(after))),
            $"repeats its price of {Text.Of(_dates[first])} on {Text.Count(repeats, "date")}, "
            + $"from {Text.Of(_dates[first + 1])} to {Text.Of(_dates[last])}{next}. "
            + "It may be stale, or carried over a gap in which nobody could trade.");
    }

    private Flaw? Move(int at, int end, out int undone)
    {
        var (ratio, size, date) = (RatioAt(at), SizeOf(RatioAt(at)), Text.Of(_dates[at]));
        var missed = schedule.DatesBetween(_dates[at - 1], _dates[at]);
        undone = Enumerable.Range(at + 1, Math.Min(end - at, 5)).FirstOrDefault(later => SizeOf(RatioAt(later) * ratio) < size / 8);
        var fact = $"moves {Text.Change(ratio - 1)} on {date}{(undone > 0 ? $", and back on {Text.Of(_dates[undone])}" : "")}";
        var isLarge = Math.Abs(ratio - 1) > LargeMove;
        var usual = UsualAround(at);
        var standsOut = size > Unusual * usual;
        // Returns already allow for splits, and a user who corrected one would erase a real loss.
        var split = undone == 0 && standsOut && !panel.HasReturns ? PriceMoves.SplitNear(ratio, usual) : null;
        var asSplit = split is { } factor ? $"a {PriceMoves.DescribeSplit(ratio, factor)} split that was not adjusted" : null;
        var flaw = PriceMoves.UnitNear(ratio) is { } unit
                ? Named(PriceMoves.WrongUnit, at, size,
                    $"{fact}. That is a factor of about {unit:N0}, as when cents or pence are mixed in.")
            : missed > 1 && isLarge
                ? Named("reused ticker", at, size, $"{fact}, after no price since {Text.Of(_dates[at - 1])}. "
                    + $"The ticker may have passed to another firm{(asSplit is null ? "" : $", or it is {asSplit}")}.")
            : asSplit is not null
                ? Named(PriceMoves.Split, at, size * size / usual, $"{fact}, which looks like {asSplit}. A real move can too, so check.")
            : isLarge && (standsOut || AreDaily(at - 1, at))
                ? Named("jump", at, size, $"{fact}. If that is not real, it may be {PriceMoves.CausesOfAJump(panel.HasReturns)}.")
            : null;
        undone = flaw is null ? 0 : undone;
        return flaw;
    }
}
