using MathNet.Numerics;
using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;
using Moments = MathNet.Numerics.Statistics.Statistics;

namespace Portfolio.Core.Statistics;

/// <summary>A Sharpe ratio with what decides how far to trust it, after Bailey and López de Prado.</summary>
/// <param name="Ratio">Per period, not annualised.</param>
/// <param name="Periods">T.</param>
/// <param name="Skewness">Of the returns.</param>
/// <param name="Kurtosis">Raw: 3 for a normal distribution.</param>
internal sealed record SharpeEvidence(double Ratio, int Periods, double Skewness, double Kurtosis)
{
    /// <summary>Null for a series that is too short or too flat to have four moments.</summary>
    public static SharpeEvidence? Of(double[] returns) => returns.Length >= 4 && Sample.StandardDeviation(returns) is > Performance.NoSpread and var spread
        ? new SharpeEvidence(Sample.Mean(returns) / spread, returns.Length, Moments.Skewness(returns), Moments.Kurtosis(returns) + 3)
        : null;

    /// <summary>The Sharpe ratio that the best of so many trials is expected to reach when none has any skill.</summary>
    public static double ExpectedMaximum(int trials, double variance) => trials < 2 ? 0 : Math.Sqrt(variance) * (
        ((1 - Constants.EulerMascheroni) * Distributions.NormalQuantile(1 - (1.0 / trials))) + (Constants.EulerMascheroni * Distributions.NormalQuantile(1 - (1 / (trials * Math.E)))));

    /// <summary>The probabilistic Sharpe ratio: the confidence that the true ratio is above the threshold.</summary>
    /// <remarks>Against <see cref="ExpectedMaximum"/>, it is the deflated Sharpe ratio.</remarks>
    public double? Probabilistic(double threshold = 0) => 1 - (Skewness * Ratio) + ((Kurtosis - 1) / 4 * Ratio * Ratio) is > 0 and var variance
        ? Distributions.NormalCdf((Ratio - threshold) * Math.Sqrt((Periods - 1) / variance))
        : null;
}
