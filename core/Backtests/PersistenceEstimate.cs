using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Backtests;

/// <summary>
/// How much of a signal is left after a period: its correlation across assets with itself a date later, pooled over dates.
/// </summary>
/// <remarks>It remembers the dates that it has passed only to save time.</remarks>
internal sealed class PersistenceEstimate(Market market, StrategySettings settings, string signal)
{
    // By the later date of a pair, the sums over all pairs up to it.
    private readonly List<Moments> _sums = [default];

    /// <summary>From the dates before a period's, and within 0 to 1. It is 0 until two of them give a figure.</summary>
    public double Before(int period)
    {
        while (_sums.Count < period)
        {
            _sums.Add(WithPair(_sums[^1], market.Sections[_sums.Count - 1], market.Sections[_sums.Count]));
        }

        var (products, earlier, later) = _sums[Math.Max(period - 1, 0)];
        var scale = Math.Sqrt(earlier) * Math.Sqrt(later);
        return scale > 0 ? Math.Clamp(products / scale, 0, 1) : 0;
    }

    private Moments WithPair(Moments sums, CrossSection first, CrossSection second)
    {
        var (before, after) = (new DatedColumns(first, settings).Numbers(signal), new DatedColumns(second, settings).Numbers(signal));
        var pairs = new List<(double Before, double After)>(second.Count);
        for (var position = 0; position < second.Count; position++)
        {
            if (first.PositionOf(second.Assets[position]) is >= 0 and var earlier)
            {
                pairs.Add((before[earlier], after[position]));
            }
        }

        var (meanBefore, meanAfter) = (pairs.Sum(pair => pair.Before) / pairs.Count, pairs.Sum(pair => pair.After) / pairs.Count);
        foreach (var pair in pairs)
        {
            var (x, y) = (pair.Before - meanBefore, pair.After - meanAfter);
            sums = new(sums.Products + (x * y), sums.EarlierSquares + (x * x), sums.LaterSquares + (y * y));
        }

        return sums;
    }

    private readonly record struct Moments(double Products, double EarlierSquares, double LaterSquares);
}
