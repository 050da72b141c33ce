using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation;

/// <summary>A split or a payout: what a holder has on top of the quoted price, from the asset's price of that number on.</summary>
/// <remarks>Prices show 1 if they fall by the events, −1 if they rise by them, 0 if neither, and null if unclear.</remarks>
internal readonly record struct PriceEvent(string Asset, int At, double Growth)
{
    /// <summary>A log change of this size shows in the prices, whatever the day's own move.</summary>
    private const double Plain = 0.15;

    private const int EnoughDates = 12;
    private const double Errors = 3;

    private double Size => PortableMath.Log(Growth);

    /// <summary>By a vote of the large ones.</summary>
    public static int? ShownBySplits(List<PriceEvent> events, Panel prices) => events.Where(each => Math.Abs(each.Size) > Plain)
        .CountBy(each => (int)Math.Clamp(Math.Round(each.Fall(prices) / each.Size), -1, 1))
        .OrderByDescending(vote => vote.Value).Select(vote => (int?)vote.Key).FirstOrDefault();

    /// <summary>By the slope of the falls on the payments. A date counts once, since its assets move together.</summary>
    public static int? ShownByDividends(List<PriceEvent> events, Panel prices)
    {
        var dates = events.GroupBy(each => prices.ByAsset[each.Asset].Dates[each.At])
            .Select(date => (Paid: date.Average(each => each.Size), Fall: date.Average(each => each.Fall(prices)))).ToList();
        if (dates.Count < EnoughDates)
        {
            return null;
        }

        var squares = dates.Sum(date => date.Paid * date.Paid);
        var slope = dates.Sum(date => date.Paid * date.Fall) / squares;
        var error = Math.Sqrt(dates.Sum(date => Math.Pow(date.Fall - (slope * date.Paid), 2)) / (dates.Count - 1) / squares);
        var nearest = slope > 0.5 ? 1 : 0;
        return Math.Abs(slope - (1 - nearest)) > Errors * error ? nearest : null;
    }

    private double Fall(Panel prices) => PortableMath.Log(prices.ByAsset[Asset].Values[At - 1] / prices.ByAsset[Asset].Values[At]);
}
