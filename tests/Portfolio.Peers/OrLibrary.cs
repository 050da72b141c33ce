using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Peers;

/// <summary>The five portfolio instances of Beasley's OR-Library, and their unconstrained frontiers.</summary>
internal static class OrLibrary
{
    /// <summary>Mean returns as alpha, with no benchmark.</summary>
    public static CrossSection Instance(int number)
    {
        var figures = Figures($"port{number}.txt");
        var count = (int)figures[0];
        var (means, covariance) = (new double[Kernels.Pad(count)], new Matrix(count, count));
        for (var asset = 0; asset < count; asset++)
        {
            means[asset] = figures[1 + (2 * asset)];
        }

        foreach (var entry in figures.Skip(1 + (2 * count)).Chunk(3))
        {
            var (i, j) = ((int)entry[0] - 1, (int)entry[1] - 1);
            covariance[i, j] = covariance[j, i] = entry[2] * figures[2 + (2 * i)] * figures[2 + (2 * j)];
        }

        var oneGroup = Grouping.Of([.. Enumerable.Repeat("", count)]);
        return new CrossSection(default, [.. Enumerable.Range(0, count)], oneGroup, oneGroup, new double[means.Length], means, new double[means.Length], new FullRisk(covariance));
    }

    /// <summary>From the highest return down.</summary>
    public static List<(double Return, double Variance)> Frontier(int number) => [.. Figures($"portef{number}.txt").Chunk(2).Select(pair => (pair[0], pair[1]))];

    /// <summary>Chang et al. (2000) weigh variance by ω and return by 1 − ω, for evenly spaced ω. These are the middles of 50 such steps.</summary>
    public static IEnumerable<double> Lambdas() => Enumerable.Range(0, 50).Select(step => (step + 0.5) / 50).Select(omega => (1 - omega) / omega);

    private static double[] Figures(string file) => SharedData.Figures($"data/orlib/{file}");
}
