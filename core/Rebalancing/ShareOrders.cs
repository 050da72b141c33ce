using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Rebalancing;

/// <summary>A trade in shares.</summary>
/// <param name="Asset">Its position in the cross-section.</param>
/// <param name="Shares">Negative for a sale.</param>
/// <param name="Price">Of one share.</param>
/// <param name="Weight">After it.</param>
internal readonly record struct ShareOrder(int Asset, double Shares, double Price, double Weight)
{
    public double Value => Shares * Price;
}

/// <summary>A rebalance's trades in whole lots, which cost no more than the fund may spend.</summary>
/// <param name="Orders">By asset, with those that round to nothing.</param>
/// <param name="Portfolio">What they leave.</param>
/// <param name="Cash">In money, after them and before their costs.</param>
/// <param name="Costs">In money: trading_cost, spread, impact and fees, as a backtest charges them.</param>
internal sealed record ShareOrders(List<ShareOrder> Orders, Allocation Portfolio, double Cash, double Costs)
{
    /// <summary>Rounding changes the costs a little, so the cash for them is set aside again.</summary>
    private const int MostReserves = 8;

    /// <summary>Throws when an asset that trades has no fit price or lot.</summary>
    /// <param name="problem">The rebalance.</param>
    /// <param name="target">Its portfolio.</param>
    /// <param name="terms">Its prices and lots.</param>
    /// <param name="nameOf">Names a position, for messages.</param>
    public static ShareOrders Of(RebalanceProblem problem, Allocation target, OrderTerms terms, Func<int, string> nameOf)
    {
        var reserve = terms.ReservesCosts ? CostsOf(problem, target) : 0;
        var orders = Leaving(reserve, problem, target, terms, nameOf);
        for (var round = 0; terms.ReservesCosts && round < MostReserves && orders.Costs > reserve * terms.FundSize; round++)
        {
            reserve = (1 + 1e-6) * orders.Costs / terms.FundSize;
            orders = Leaving(reserve, problem, target, terms, nameOf);
        }

        return orders;
    }

    /// <summary>In money: the cash that the fund's limits ask for. Negative where the optimiser chose to borrow.</summary>
    public static double CashToKeep(RebalanceProblem problem, Allocation target, OrderTerms terms) =>
        (1 - Math.Max(target.Measures.Invested, Math.Min(Invested.RangeIn(problem.Settings).Upper, 1))) * terms.FundSize;

    // The reserve is a share of the fund. What the spare cash lacks of it comes out of every purchase, in proportion.
    private static ShareOrders Leaving(
        double reserve, RebalanceProblem problem, Allocation target, OrderTerms terms, Func<int, string> nameOf)
    {
        var weights = problem.Plain.Previous[..problem.Section.Count];
        var (cash, kept) = ((1 - weights.Sum()) * terms.FundSize, CashToKeep(problem, target, terms) + (reserve * terms.FundSize));
        var traded = Enumerable.Range(0, weights.Length).Where(asset => Math.Abs(TradeOf(asset)) > Problem.NoTrade).ToList();
        var lacking = reserve == 0 ? 0 : Math.Max((kept / terms.FundSize) - (1 - target.Measures.Invested), 0);
        var bought = traded.Sum(PurchaseOf);
        var cut = lacking < bought ? lacking / bought : 1;
        var choices = traded.ConvertAll(asset =>
            new LotChoice(asset, weights[asset], target.WeightOf(asset) - (cut * PurchaseOf(asset)), Checked(terms, asset, nameOf)));
        var left = RoundWithin(cash - kept + (1e-12 * terms.FundSize), choices);
        new LotRepair(problem, target, choices).Run(left);
        var (orders, portfolio) = (choices.ConvertAll(choice => choice.Order), LotChoice.PortfolioOf(problem.Plain, choices));
        return new ShareOrders(orders, portfolio, cash - orders.Sum(order => order.Value), CostsOf(problem, portfolio) * terms.FundSize);

        double TradeOf(int asset) => target.WeightOf(asset) - weights[asset];

        double PurchaseOf(int asset) => target.WeightOf(asset) == 0 ? 0 : Math.Max(TradeOf(asset), 0);
    }

    // Borrowing is paid later, and not for an order.
    private static double CostsOf(RebalanceProblem problem, Allocation portfolio)
    {
        var (costs, previous) = (problem.Plain.Costs with { Borrow = null }, problem.Plain.Previous);
        var modelled = Enumerable.Range(0, problem.Section.Count).Sum(asset => costs.Of(asset, portfolio.WeightOf(asset), previous[asset]));
        return modelled + (problem.Settings.TradingCost * portfolio.Measures.Turnover);
    }

    private static OrderTerms Checked(OrderTerms terms, int asset, Func<int, string> nameOf)
    {
        foreach (var (name, value) in new[] { (OrderTerms.PriceColumn, terms.Prices[asset]), (OrderTerms.LotColumn, terms.Lots[asset]) })
        {
            if (value is not > 0)
            {
                throw new InputException(
                    $"the {name} of {nameOf(asset)} is {(double.IsNaN(value) ? "empty" : Text.Of(value))}, and must be above 0.");
            }
        }

        return terms;
    }

    // Every trade is rounded down, and then up where that is nearer and the cash lasts, the nearest first. Returns the cash left.
    private static double RoundWithin(double budget, List<LotChoice> choices)
    {
        var left = budget - choices.Sum(choice => choice.Order.Value);
        // Closing a position in whole shares can raise a little less than its weight.
        while (left < 0 && choices.Where(choice => choice.CanBuyLess).MinBy(choice => choice.LotValue) is { } cheapest)
        {
            left += cheapest.Order.Value;
            cheapest.Lots--;
            left -= cheapest.Order.Value;
        }

        foreach (var choice in choices.Where(choice => choice.Remainder is > 0.5 and < 1)
            .OrderByDescending(choice => choice.Remainder).ToList())
        {
            if (choice.OrderOf(choice.Lots + 1).Value - choice.Order.Value is var extra && extra <= left)
            {
                (choice.Lots, left) = (choice.Lots + 1, left - extra);
            }
        }

        return left;
    }
}
