using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files;

/// <summary>A table of asset and weight.</summary>
internal static class HoldingsFile
{
    private const double ExactSum = 1e-6;
    private const double NearSum = 0.02;

    /// <summary>Longs and shorts that come to more than this are in percent.</summary>
    private const double MostGross = 20;

    /// <summary>How far past its limit on leverage prices may have taken a fund.</summary>
    private const double Drift = 1.25;

    /// <summary>The weights that are not 0, by asset id. Throws when the file has errors.</summary>
    /// <param name="path">The file.</param>
    /// <param name="configurations">Those that will start from it, which tell whether shorts and borrowing are meant.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="findings">Takes the problems.</param>
    public static SortedDictionary<string, double> Read(
        string path, IReadOnlyCollection<StrategySettings> configurations, ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(path, Schemas.Holdings, options, findings);
        var rowOf = table.RowsByKey(ColumnSpec.Asset, findings);
        var weights = table.Numbers(Schemas.Weight).ToArray();
        findings.ThrowIfErrors();
        if (Array.FindIndex(weights, weight => weight < 0) is >= 0 and var row && configurations.All(settings => Shorts.MostIn(settings) == 0))
        {
            findings.Notice($"{table.Place(row)}: weight is {Text.Of(weights[row])}, a short position. With max_short at 0, shorts are closed.");
        }

        var divisor = Divisor(rowOf.Values.Sum(row => weights[row]), weights.Sum(Math.Abs), configurations, path, findings);
        return new(rowOf.Where(pair => weights[pair.Value] != 0).ToDictionary(pair => pair.Key, pair => weights[pair.Value] / divisor), StringComparer.Ordinal);
    }

    // With cash, shorts or borrowing, the sum alone does not tell shares from percents.
    private static double Divisor(double sum, double gross, IReadOnlyCollection<StrategySettings> configurations, string path, Findings findings)
    {
        var ranges = configurations.Select(Invested.RangeIn).ToList();
        var hasShorts = gross > sum + ExactSum;
        if (!hasShorts && ranges.TrueForAll(range => range is (1, 1)))
        {
            return Divisor(sum, path, findings);
        }

        var (fact, unit) = ($"{path}: the weights sum to {sum:G7}, and their sizes to {gross:G7}", gross > MostGross ? 100.0 : 1);
        var mostNet = ranges.Max(range => range.Upper) is > 1 and var leverage ? Drift * leverage : 1 + NearSum;
        var mostGross = configurations.Max(settings => Math.Max(Invested.RangeIn(settings).Upper, 1) + (2 * Math.Max(Shorts.MostIn(settings), 1)));
        if (sum / unit > mostNet || gross / unit > Math.Min(Drift * mostGross, MostGross))
        {
            throw new InputException($"{fact}, which is far past the mandate's limits. Write shares, or percents with their sign, and no row of totals.");
        }

        if (unit > 1)
        {
            findings.Notice($"{fact}, so they were read as percents.");
        }

        var isBorrowing = sum / unit > 1 + NearSum || (sum > unit && ranges.TrueForAll(range => range.Upper > 1));
        return isBorrowing ? unit : unit * Divisor(sum / unit, path, findings);
    }

    private static double Divisor(double sum, string path, Findings findings)
    {
        var fact = $"{path}: the weights sum to {sum:G7}";
        if (Math.Abs(sum - 1) <= ExactSum)
        {
            return 1;
        }

        if (sum < 1)
        {
            findings.Notice($"{fact}. The rest is taken to be cash, and investing it counts as turnover.");
            return 1;
        }

        var isPercent = Math.Abs((sum / 100) - 1) <= NearSum;
        if (!isPercent && sum > 1 + NearSum)
        {
            throw new InputException($"{fact}. They must sum to 1, or to 100 in percent. Remove any row of totals.");
        }

        findings.Notice($"{fact}, so they were {(isPercent ? "read as percents and " : "")}scaled to sum to 1.");
        return Math.Abs((sum / 100) - 1) <= ExactSum ? 100 : sum;
    }
}
