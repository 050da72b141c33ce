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

    /// <param name="returns">One for each period.</param>
    /// <param name="benchmark">Likewise.</param>
    /// <param name="periodsPerYear">P.</param>
    /// <param name="cashReturn">The mean for a period.</param>
    public static Performance Of(double[] returns, double[] benchmark, double periodsPerYear, double cashReturn)
    {
        var (growth, drawdown) = Compound(returns);
        var annual = Annualise(growth, periodsPerYear / returns.Length);
        var excess = annual - Annualise(Compound(benchmark).Growth, periodsPerYear / returns.Length);
        var tracking = Sample.StandardDeviation([.. returns.Zip(benchmark, (own, index) => own - index)]) * Math.Sqrt(periodsPerYear);
        var sharpe = Ratio((Sample.Mean(returns) - cashReturn) * Math.Sqrt(periodsPerYear), Sample.StandardDeviation(returns));
        return new Performance(Finite(growth - 1), Finite(annual), Finite(excess), Finite(tracking), Ratio(excess, tracking), sharpe, Finite(drawdown));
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
