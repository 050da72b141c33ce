using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Rebalancing;

/// <summary>How many lots of one asset to trade. It starts rounded down.</summary>
internal sealed class LotChoice(int asset, double previous, double target, OrderTerms terms)
{
    /// <summary>Of a lot. A trade that is this near to whole lots is meant to be that.</summary>
    private const double Rounding = 1e-6;

    public double Lots { get; set; } = Math.Floor(
        ((target - previous) * terms.FundSize / terms.Prices[asset] / terms.Lots[asset]) + Rounding);

    public double LotValue => terms.Prices[asset] * terms.Lots[asset];

    public bool CanBuyLess => Lots > 0 && target != 0;

    /// <summary>How far the target is from this order towards that of one lot more.</summary>
    public double Remainder => target == 0 ? 0 : (target - Order.Weight) / (OrderOf(Lots + 1).Weight - Order.Weight);

    public ShareOrder Order => OrderOf(Lots);

    /// <summary>The lots on the other side of the target; null when this order meets it.</summary>
    public double? OtherLots
    {
        get
        {
            var miss = (target - Order.Weight) * terms.FundSize / LotValue;
            return target == 0 || Math.Abs(miss) <= Rounding ? null : Lots + Math.Sign(miss);
        }
    }

    /// <summary>What the orders leave.</summary>
    public static Allocation PortfolioOf(Problem problem, List<LotChoice> choices)
    {
        var weights = problem.Previous[..problem.Section.Count];
        foreach (var order in choices.Select(choice => choice.Order))
        {
            weights[order.Asset] = order.Weight;
        }

        return Allocation.Of(problem, [.. Enumerable.Range(0, weights.Length)], weights);
    }

    /// <summary>One that would reach 0, or a side that the target is not on, closes the position.</summary>
    public ShareOrder OrderOf(double lots)
    {
        var (price, weight) = (terms.Prices[asset], previous + (lots * LotValue / terms.FundSize));
        if (weight * Math.Sign(target) * terms.FundSize > Rounding * price)
        {
            return new(asset, Tidy(lots * terms.Lots[asset]), price, weight);
        }

        // An odd lot can always be closed, and the nearest whole number of shares is what a rounded weight stands for.
        var unit = Math.Min(terms.Lots[asset], 1);
        return new(asset, Tidy(Math.Round(-previous * terms.FundSize / price / unit) * unit), price, 0);
    }

    private static double Tidy(double shares) => Math.Round(shares, 9) + 0.0;
}
