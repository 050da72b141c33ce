using Portfolio.Core.Optimisation.Problems;

namespace Portfolio.Core.Optimisation.Ascent;

/// <summary>One of the prices that a Newton step may move.</summary>
/// <param name="Index">Its place among all the prices.</param>
/// <param name="Lower">The limit on which it leans below rest. Where that is infinite, it does not go there.</param>
/// <param name="Upper">Likewise above rest.</param>
/// <param name="Rest">Its value while the limit does not bind.</param>
/// <param name="Least">It never goes under this.</param>
internal readonly record struct PriceRule(int Index, double Lower, double Upper, double Rest = 0, double Least = double.NegativeInfinity)
{
    /// <summary>The price of an equality has no kink at rest.</summary>
    public bool IsEquality => Lower == Upper;

    /// <summary>For the price of a row, or past those of a factor.</summary>
    public static PriceRule Of(int index, Rows rows, double theta, double leastTheta)
    {
        if (index >= rows.Count)
        {
            return new PriceRule(index, 0, 0);
        }

        if (index != rows.Risk)
        {
            return new PriceRule(index, rows.Lower[index], rows.Upper[index]);
        }

        // The quadratic model of y'y/θ fails near 0, so θ goes there in stages.
        var least = Math.Max(theta / 8, rows.RiskFloor > 0 ? leastTheta : 0);
        return new PriceRule(index, rows.RiskFloor, rows.RiskCap, Rest: 1, least);
    }

    /// <summary>For a price that stays where it is.</summary>
    public static PriceRule Held(int index, double price) => new(index, double.NegativeInfinity, double.PositiveInfinity, Rest: price);

    /// <summary>The dual's slope as the price rises, or as it falls. That is the activity less the limit leant on.</summary>
    public double Slope(double price, double activity, bool isRising)
    {
        var isAbove = price > Rest || (price == Rest && isRising);
        return activity - (isAbove ? Upper : Lower);
    }

    /// <summary>The slope in the direction in which the dual rises; 0 when there is none.</summary>
    public double Ascent(double price, double activity)
    {
        var up = Slope(price, activity, isRising: true);
        if (up > 0)
        {
            return up;
        }

        return price > Least ? Math.Min(Slope(price, activity, isRising: false), 0) : 0;
    }
}
