using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation;

/// <summary>Signals from prices, and their scaling to an expected return over one period.</summary>
internal static class Alphas
{
    /// <summary>The assumed correlation of a signal with the next residual return.</summary>
    private const double Skill = 0.05;

    /// <summary>Scores are cut off at this many standard deviations, so that one outlier does not decide a portfolio.</summary>
    private const double LargestScore = 3;

    /// <summary>Higher is better. NaN when the history is too short to say.</summary>
    public static double Of(Signal signal, Series prices, (DateOnly YearAgo, DateOnly MonthAgo, DateOnly Now) dates, double variance) => signal switch
    {
        // The last month is left out, since it tends to reverse.
        Signal.Momentum => prices.Dates[0] < dates.MonthAgo ? PortableMath.Log(prices.AsOf(dates.MonthAgo) / prices.AsOf(dates.YearAgo)) : double.NaN,
        Signal.Reversal => -PortableMath.Log(prices.AsOf(dates.Now) / prices.AsOf(dates.MonthAgo)),
        _ => -Math.Sqrt(variance),
    };

    /// <summary>Skill × z-score × residual volatility over a period. An asset with no signal gets 0.</summary>
    public static double[] Scale(double[] signals, double[] residualVariances, double yearsInAPeriod)
    {
        var known = Array.FindAll(signals, double.IsFinite);
        double mean = Sample.Mean(known), spread = Sample.StandardDeviation(known);
        return [.. signals.Select((signal, asset) => double.IsFinite(signal) && spread > 1e-12 * Math.Abs(mean) && spread > 0
            ? Math.Round(Skill * Math.Clamp((signal - mean) / spread, -LargestScore, LargestScore) * Math.Sqrt(residualVariances[asset] * yearsInAPeriod), 10)
            : 0)];
    }
}
