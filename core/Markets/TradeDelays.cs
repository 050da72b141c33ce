namespace Portfolio.Core.Markets;

/// <summary>A data set whose trades come after their dates says by how many days, since its returns reach that much further.</summary>
internal static class TradeDelays
{
    public const string Column = "days_to_trade";

    /// <summary>The last day on which a period may end so that all its returns are earned by the hold-out.</summary>
    public static DateOnly LastEnd(Market market, DateOnly holdOut)
    {
        var delays = market.Source?.Columns.GetValueOrDefault(Column)?.Value.ByDate ?? [];
        return market.Dates.Zip(delays)
            .Where(each => each.Second.Numbers?.Any(days => each.First.DayNumber + days > holdOut.DayNumber) == true)
            .Select(each => each.First.AddDays(-1))
            .Append(holdOut)
            .Min();
    }
}
