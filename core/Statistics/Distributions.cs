using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace Portfolio.Core.Statistics;

/// <summary>MathNet's distributions, rounded: their last bits come from the platform's C library, and results must not depend on it.</summary>
internal static class Distributions
{
    private const int Digits = 9;

    private static readonly ConcurrentDictionary<(int, double), double> Criticals = [];

    public static double NormalCdf(double x) => Text.Round(Normal.CDF(0, 1, x), Digits);

    public static double NormalQuantile(double probability) => Text.Round(Normal.InvCDF(0, 1, probability), Digits);

    /// <summary>The t that Student's distribution exceeds in size with the given probability.</summary>
    public static double StudentCritical(int freedom, double probability) => Criticals.GetOrAdd((freedom, probability), static key =>
    {
        // StudentT.InvCDF searches only up to 800, and few seeds with many comparisons need more.
        var logCritical = Bisection.FindRoot(log => Math.Log(2 * StudentT.CDF(0, 1, key.Item1, -Math.Exp(log)) / key.Item2 + 1e-300), -5, 25, accuracy: 1e-10, maxIterations: 200);
        return Text.Round(Math.Exp(logCritical), 7);
    });
}
