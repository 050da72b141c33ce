using MathNet.Numerics.Statistics;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Names the dirt that still shows in a data set's returns, where the prices behind them were never seen.</summary>
internal static class ReturnFlaws
{
    /// <summary>A move stands out when it is this many of the asset's standard deviations from the market's.</summary>
    private const double Unusual = 6;

    private const int LeastZeros = 3;

    public static void Note(Market market, string path, Findings findings)
    {
        var (zeros, last) = (new int[market.AssetIds.Length], new int[market.AssetIds.Length]);
        foreach (var (period, earned) in market.Returns.Index())
        {
            var (section, end) = (market.Sections[period], market.Sections[period + 1].Date);
            var middle = earned.Where(double.IsFinite).Median();
            for (var position = 0; position < earned.Length; position++)
            {
                var asset = section.Assets[position];
                if (earned[position] is > 0.9 or (< -0.4 and > -1)
                    && Move(1 + earned[position], 1 + middle, Deviation(position)) is var (kind, cause))
                {
                    findings.Add(new Flaw(kind, market.AssetIds[asset], end, Math.Abs(PortableMath.Log(1 + earned[position])),
                        $"{path}: {Text.Quote(market.AssetIds[asset])} returns {Text.Change(earned[position])} "
                        + $"in the period to {Text.Of(end)}, {cause}."));
                }

                var isStill = earned[position] == 0 && middle != 0 && !section.IsHalted(position);
                (zeros[asset], last[asset]) = (isStill ? (last[asset] == period ? zeros[asset] : 0) + 1 : 0, period + 1);
                if (zeros[asset] >= LeastZeros && !IsStill(market, period + 1, asset))
                {
                    var first = market.Sections[period + 2 - zeros[asset]].Date;
                    findings.Add(new Flaw("stale", market.AssetIds[asset], first, zeros[asset],
                        $"{path}: {Text.Quote(market.AssetIds[asset])} returns exactly 0 in {zeros[asset]} periods, "
                        + $"from {Text.Of(first)} to {Text.Of(end)}. Its price may be stale."));
                }
            }

            double Deviation(int position) => Math.Sqrt(section.Risk.VarianceOf(position) * Calendar.YearsBetween(section.Date, end));
        }
    }

    private static bool IsStill(Market market, int period, int asset) =>
        period < market.Returns.Length && market.Sections[period].PositionOf(asset) is >= 0 and var position
            && market.Returns[period][position] == 0;

    private static (string Kind, string Cause)? Move(double growth, double typical, double deviation) =>
        PriceMoves.UnitNear(growth) is { } unit
            ? (PriceMoves.WrongUnit, $"a factor of about {unit:N0}, as when cents or pence are mixed in")
        : !(Math.Abs(PortableMath.Log(growth / Math.Max(typical, 0.01))) > Unusual * deviation) ? null
        : ("jump", $"far from the others. If that is not real, it may be {PriceMoves.CausesOfAJump(isInReturns: true)}");
}
