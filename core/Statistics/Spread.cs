using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Statistics;

/// <summary>A mean with a confidence interval from Student's t. One value has no interval.</summary>
internal sealed record Estimate(double Mean, double? Low, double? High)
{
    public const double Significance = 0.05;

    public bool? IncludesZero => Low is null ? null : Low <= 0 && High >= 0;

    /// <param name="values">At least one.</param>
    /// <param name="comparisons">Widens the interval so that this many hold together at 95% (Bonferroni).</param>
    public static Estimate Of(double[] values, int comparisons = 1)
    {
        var spread = Sample.StandardDeviation(values);
        var mean = spread == 0 ? values[0] : Sample.Mean(values);
        double? margin = values.Length < 2 ? null : Distributions.StudentCritical(values.Length - 1, Significance / comparisons) * spread / Math.Sqrt(values.Length);
        return new Estimate(mean, mean - margin, mean + margin);
    }

    /// <summary>Of own less other, over the places at which neither is NaN. Null when there is none.</summary>
    public static Estimate? OfDifference(double[] own, double[] other, int comparisons)
    {
        double[] differences = [.. own.Zip(other, (first, second) => first - second).Where(difference => !double.IsNaN(difference))];
        return differences.Length == 0 ? null : Of(differences, Math.Max(comparisons, 1));
    }
}

/// <summary>How one metric varies over a configuration's seeds.</summary>
internal sealed record Spread(Estimate Estimate, double? StandardDeviation, double[] Quantiles)
{
    public static readonly IReadOnlyList<double> Levels = [0, 0.05, 0.25, 0.5, 0.75, 0.95, 1];

    /// <summary>The suffixes of <see cref="Values"/> in configurations.csv.</summary>
    public static readonly IReadOnlyList<string> Names = ["mean", "sd", "ci_low", "ci_high", "min", "q05", "q25", "median", "q75", "q95", "max"];

    public double?[] Values => [Estimate.Mean, StandardDeviation, Estimate.Low, Estimate.High, .. Quantiles];

    /// <summary>Null for no values. Quantiles interpolate as spreadsheets and NumPy do.</summary>
    public static Spread? Of(double[] values)
    {
        double[] sorted = [.. values.Order()];
        return values.Length == 0 ? null : new Spread(
            Estimate.Of(values), values.Length > 1 ? Sample.StandardDeviation(values) : null, [.. Levels.Select(level => SortedArrayStatistics.QuantileCustom(sorted, level, QuantileDefinition.R7))]);
    }
}
