using Portfolio.Core.Numerics;

namespace Portfolio.Core.Backtests;

/// <summary>The metrics of one series of returns. One that is undefined is null, never NaN or infinity.</summary>
internal sealed record Performance(
    double? CumulativeReturn, double? AnnualReturn, double? ExcessReturn, double? TrackingError, double? InformationRatio, double? Sharpe, double? MaxDrawdown)
{
    /// <summary>A spread this small is rounding: a ratio over it would be noise.</summary>
    public const double NoSpread = 1e-10;

    public static readonly IReadOnlyList<string> Names =
        ["cumulative_return", "annual_return", "excess_return", "tracking_error", "information_ratio", "sharpe", "max_drawdown"];

    /// <summary>In the order of <see cref="Names"/>.</summary>
    public double?[] Values => [CumulativeReturn, AnnualReturn, ExcessReturn, TrackingError, InformationRatio, Sharpe, MaxDrawdown];

    public static Performance Of(ReturnSeries returns, double periodsPerYear)
    {
        var (growth, drawdown) = Compound(returns.Own);
        var annual = Annualise(growth, periodsPerYear / returns.Count);
        var excess = annual - Annualise(Compound(returns.Benchmark).Growth, periodsPerYear / returns.Count);
        var tracking = Sample.StandardDeviation(returns.Active()) * Math.Sqrt(periodsPerYear);
        var sharpe = SharpeOf(returns, periodsPerYear);
        return new(Finite(growth - 1), Finite(annual), Finite(excess), Finite(tracking), Ratio(excess, tracking), sharpe, Finite(drawdown));
    }

    /// <summary>Each metric's mean, over those that have it.</summary>
    public static Performance Mean(IReadOnlyList<Performance> several) => new(
        several.Average(each => each.CumulativeReturn),
        several.Average(each => each.AnnualReturn),
        several.Average(each => each.ExcessReturn),
        several.Average(each => each.TrackingError),
        several.Average(each => each.InformationRatio),
        several.Average(each => each.Sharpe),
        several.Average(each => each.MaxDrawdown));

    // mean(e) / sd(e) × √P, with e = r − that period's risk-free return.
    private static double? SharpeOf(ReturnSeries returns, double periodsPerYear)
    {
        if (returns.RiskFree.ContainsAnyExcept(returns.RiskFree[0]))
        {
            var excess = returns.OverRiskFree();
            return Ratio(Sample.Mean(excess) * Math.Sqrt(periodsPerYear), Sample.StandardDeviation(excess));
        }

        // The same ratio, rounded as it is in stored results.
        return Ratio((Sample.Mean(returns.Own) - returns.RiskFree[0]) * Math.Sqrt(periodsPerYear), Sample.StandardDeviation(returns.Own));
    }

    private static (double Growth, double Drawdown) Compound(double[] returns)
    {
        double value = 1, peak = 1, drawdown = 0;
        foreach (var periodReturn in returns)
        {
            value *= 1 + periodReturn;
            peak = Math.Max(peak, value);
            drawdown = Math.Max(drawdown, 1 - (value / peak));
        }

        return (value, drawdown);
    }

    private static double Annualise(double growth, double power) => PortableMath.Pow(growth, power) - 1;

    private static double? Ratio(double numerator, double spread) => spread > NoSpread ? Finite(numerator / spread) : null;

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
