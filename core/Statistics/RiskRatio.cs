using Portfolio.Core.Backtests;
using Portfolio.Core.Numerics;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Statistics;

/// <summary>Realised over forecast risk: sd(gross active return / forecast tracking error) × √P. It should be 1.</summary>
/// <param name="Value">1.2 is a fifth more risk than was forecast.</param>
/// <param name="Error">The standard error of its log, √((kurtosis − 1) / 4T).</param>
/// <param name="Periods">T: those in which some risk was forecast.</param>
internal sealed record RiskRatio(double Value, double Error, int Periods)
{
    /// <summary>A smaller forecast is that of the benchmark itself, and a ratio over it would be rounding.</summary>
    private const double LeastForecast = 1e-6;

    private const double NormalKurtosis = 3;

    /// <summary>Whether true forecasts would give a ratio so far from 1 in under 5% of histories. Too few periods cannot tell.</summary>
    public bool IsBeyondChance =>
        Periods >= LuckTest.LeastPeriods
        && (Value == 0 || Math.Abs(PortableMath.Log(Value)) > Distributions.StudentCritical(Periods - 1, Estimate.Significance) * Error);

    /// <summary>Null for fewer than two periods with a forecast.</summary>
    public static RiskRatio? Of(IEnumerable<PeriodResult> periods, StrategySettings settings)
    {
        double[] outcomes = [.. periods.Where(period => period.TrackingError > LeastForecast)
            .Select(period => (period.GrossReturn - period.BenchmarkReturn) / period.TrackingError)];
        if (outcomes.Length < 2)
        {
            return null;
        }

        var (mean, squares, fourths) = (Sample.Mean(outcomes), 0.0, 0.0);
        foreach (var outcome in outcomes)
        {
            var square = (outcome - mean) * (outcome - mean);
            (squares, fourths) = (squares + square, fourths + (square * square));
        }

        // A sample more often misses fat tails than it invents them.
        var kurtosis = squares > 0 ? Math.Max(outcomes.Length * fourths / (squares * squares), NormalKurtosis) : NormalKurtosis;
        var ratio = Sample.StandardDeviation(outcomes) * Math.Sqrt(settings.PeriodsPerYear!.Value);
        return new(ratio, Math.Sqrt((kurtosis - 1) / (4 * outcomes.Length)), outcomes.Length);
    }

    /// <summary>Over seeds. They share one market history, so more of them do not lessen the error. Null for none.</summary>
    public static RiskRatio? Mean(IReadOnlyList<RiskRatio> seeds) => seeds.Count == 0
        ? null
        : new(seeds.Average(seed => seed.Value), seeds.Average(seed => seed.Error), seeds.Min(seed => seed.Periods));
}
