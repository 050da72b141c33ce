using MathNet.Numerics.Statistics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation;

/// <summary>One date's values as z-scores, which a wild value does not disturb.</summary>
/// <param name="Z">Cut off at ±3, so that no outlier decides a portfolio. NaN for an asset that has no value.</param>
/// <param name="Wild">The assets that were left out of the mean and the standard deviation.</param>
internal sealed record Scores(double[] Z, int[] Wild)
{
    private const double Largest = 3;

    /// <summary>A wild value is this many of the others' standard deviations from the median.</summary>
    private const double WildDistance = 10;

    /// <summary>The same in a team's file, where a mistake is likelier than in a signal of prices.</summary>
    private const double WildDistanceInAFile = 5;

    /// <summary>Over the number of the others, this is added to either distance, since a few give only a rough deviation.</summary>
    private const double FewAssets = 20;

    /// <summary>It is also this many times as far as the next, so that a long tail or a rare flag is not taken for a mistake.</summary>
    private const double WildGap = 2;

    /// <summary>More may be wild only if they are all one value, as a code for "missing" is.</summary>
    private const double MostWild = 0.1;
    private const int LeastOthers = 4;

    /// <param name="values">NaN where there is none.</param>
    /// <param name="counts">Which assets set the scale; all by default.</param>
    /// <param name="areFromAFile">Whether they are a team's own.</param>
    public static Scores Of(double[] values, Func<int, bool>? counts = null, bool areFromAFile = false)
    {
        var known = Enumerable.Range(0, values.Length).Where(asset => double.IsFinite(values[asset]) && counts?.Invoke(asset) != false);
        var wild = WildAmong([.. known], values, areFromAFile ? WildDistanceInAFile : WildDistance);
        double[] usual = [.. known.Except(wild).Select(asset => values[asset])];
        var (mean, spread) = (Sample.Mean(usual), Sample.StandardDeviation(usual));
        var varies = spread > 1e-12 * Math.Abs(mean) && spread > 0;
        return new(Array.ConvertAll(values, ZOf), wild);

        double ZOf(double value) => varies && double.IsFinite(value) ? Math.Clamp((value - mean) / spread, -Largest, Largest) : double.NaN;
    }

    // Of the values in order of their distance from the median, all from the first that stands far apart from those before it.
    // Among many assets, such values do no harm until they have more of the variance than all the others.
    private static int[] WildAmong(int[] assets, double[] values, double wildDistance)
    {
        var median = assets.Select(asset => values[asset]).Median();
        var distances = Array.ConvertAll(assets, asset => Math.Abs(values[asset] - median));
        Array.Sort(distances, assets);
        var copies = assets.Reverse().TakeWhile(asset => values[asset] == values[assets[^1]]).Count();
        var leastUsual = Math.Max(LeastOthers, assets.Length - Math.Max(Math.Max(2, copies), (int)(MostWild * assets.Length)));
        var squares = 0.0;
        for (var usual = 0; usual < assets.Length; usual++)
        {
            if (usual >= leastUsual && squares > 0 && distances[usual] > WildGap * distances[usual - 1]
                && distances[usual] > (wildDistance + (FewAssets / usual)) * Math.Sqrt(squares / (usual - 1))
                && distances[usual] > Math.Sqrt(squares / (assets.Length - usual)))
            {
                return [.. assets[usual..].Order()];
            }

            squares += distances[usual] * distances[usual];
        }

        return [];
    }
}
