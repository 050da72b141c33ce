using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Rebalancing;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Rebalancing;

/// <summary>Orders come with any rebalance that has what they need. Only one that asks for them fails without them.</summary>
/// <param name="Path">Where to write them, if anywhere.</param>
/// <param name="Lot">For assets that the data gives none.</param>
/// <param name="ReservesCosts">Whether they leave cash for their own costs.</param>
internal sealed record OrderRequest(string? Path, double? Lot, bool ReservesCosts)
{
    private static readonly NumberRange LotRange = new(1e-9, 1e9);

    public bool IsAskedFor => Path is not null || Lot is not null || ReservesCosts;

    /// <summary>A lot changes no portfolio, so it is a setting of this command alone.</summary>
    public static bool IsLot(string setting) => Text.Normalise(setting.Split('=')[0]) == OrderTerms.LotColumn;

    public static OrderRequest Of(string? path, IEnumerable<string> settings, bool reservesCosts) => new(
        path,
        settings.LastOrDefault(IsLot)?.Split('=', 2)[^1] is { } text ? LotRange.Parse(OrderTerms.LotColumn, text) : null,
        reservesCosts);

    /// <summary>Null when there are none.</summary>
    /// <param name="market">With the columns that it was read with.</param>
    /// <param name="account">The rebalance on its last date.</param>
    /// <param name="warn">Takes the reason why prices that are there gave no orders.</param>
    public OrderAccount? For(Market market, RebalanceAccount account, Action<string> warn)
    {
        try
        {
            var fundSize = Liquidity.FundSize.NumberIn(account.Problem.Settings);
            var terms = fundSize is null ? null : OrderTerms.Of(market, fundSize.Value, Lot ?? 1);
            if (terms is null && IsAskedFor)
            {
                throw new InputException(fundSize is null
                    ? "they need the fund's size in the money of the prices, as in --set fund_size=1e8."
                    : $"the universe has no column {Text.Quote(OrderTerms.PriceColumn)}. 'prepare --column price=FILE' adds one.");
            }

            return terms is null || account.Result.Portfolio is null
                ? null
                : new OrderAccount(market, account, terms with { ReservesCosts = ReservesCosts });
        }
        catch (InputException problem)
        {
            var placed = problem.At($"There are no orders for {Text.Of(account.Problem.Section.Date)}");
            warn(IsAskedFor ? throw placed : placed.Message);
            return null;
        }
    }
}
