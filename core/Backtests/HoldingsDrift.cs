using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Backtests;

/// <summary>Moves holdings with prices, with no trades, as a backtest does: w(1 + r)/(1 + gross) in each period.</summary>
internal static class HoldingsDrift
{
    /// <summary>From one of the market's dates to its last. What the weights leave is cash, and earns the risk-free rate.</summary>
    public static SortedDictionary<string, double> ToLastDate(
        Market market, DateOnly since, SortedDictionary<string, double> holdings, StrategySettings settings, Findings findings)
    {
        var (assets, weights) = (holdings.Keys.ToArray(), holdings.Values.ToArray());
        for (var period = Array.IndexOf(market.Dates, since); period < market.PeriodCount; period++)
        {
            var earned = Earned(market, period, assets, findings);
            var onCash = (1 - weights.Sum()) * RiskFreeRate.Earned(market.Sections[period], settings);
            var growth = 1 + onCash + weights.Zip(earned, (weight, assetReturn) => weight * assetReturn).Sum();
            if (growth <= 1e-9)
            {
                throw new InputException($"The holdings have lost all their value by {Text.Of(market.Sections[period + 1].Date)}.");
            }

            weights = [.. weights.Zip(earned, (weight, assetReturn) => weight * (1 + assetReturn) / growth)];
        }

        return new(assets.Zip(weights).Where(held => held.Second != 0).ToDictionary(), StringComparer.Ordinal);
    }

    private static double[] Earned(Market market, int period, string[] assets, Findings findings)
    {
        var (section, earned, unknown) = (market.Sections[period], new double[assets.Length], new List<string>());
        foreach (var (number, asset) in assets.Index())
        {
            var position = section.PositionOf(market.IndexOf(asset));
            if (position >= 0 && !double.IsNaN(market.Returns[period][position]))
            {
                earned[number] = market.Returns[period][position];
            }
            else if (position < 0 || !section.IsHalted(position))
            {
                unknown.Add(Text.Quote(asset));
            }
        }

        if (unknown.Count > 0)
        {
            var end = Text.Of(market.Sections[period + 1].Date);
            findings.Notice($"There is no return for the held {Text.Sample(unknown, 10)} on {end}, so 0 is used.", "no held return");
        }

        return earned;
    }
}
