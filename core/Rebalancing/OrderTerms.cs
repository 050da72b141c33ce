using Portfolio.Core.Markets;

namespace Portfolio.Core.Rebalancing;

/// <summary>What turns weights into shares on one date.</summary>
/// <param name="FundSize">In the money of the prices.</param>
/// <param name="Prices">For each asset of the date; NaN where there is none.</param>
/// <param name="Lots">The shares that each asset trades in multiples of.</param>
internal sealed record OrderTerms(double FundSize, double[] Prices, double[] Lots)
{
    public const string PriceColumn = "price";
    public const string LotColumn = "lot";

    /// <summary>Whether the orders leave cash for their own costs.</summary>
    public bool ReservesCosts { get; init; }

    /// <summary>From the market's last date. Null when it has no prices.</summary>
    /// <param name="market">With the columns that it was read with.</param>
    /// <param name="fundSize">In the money of the prices.</param>
    /// <param name="usualLot">For an asset that the data gives none.</param>
    public static OrderTerms? Of(Market market, double fundSize, double usualLot)
    {
        if (Numbers(market, PriceColumn) is not { } prices)
        {
            return null;
        }

        var lots = Numbers(market, LotColumn);
        return new(fundSize, prices, [.. prices.Select((_, asset) => lots?[asset] is { } lot && !double.IsNaN(lot) ? lot : usualLot)]);
    }

    private static double[]? Numbers(Market market, string name) =>
        market.Source?.Columns.FirstOrDefault(column => Text.Normalise(column.Key) == name).Value?.Value.ByDate[^1] is not { } cells
            ? null
            : cells.Numbers ?? throw new InputException($"the column {Text.Quote(name)} has text, and must have numbers.");
}
