using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Files;

/// <summary>What weights of an unstated unit must be divided by to be shares of the fund.</summary>
internal static class HoldingsScale
{
    private const double ExactSum = 1e-6;
    private const double NearSum = 0.02;

    /// <summary>Longs and shorts that come to more than this are in percent.</summary>
    private const double MostGross = 20;

    /// <summary>How far past its limit on leverage prices may have taken a fund.</summary>
    private const double Drift = 1.25;

    // With cash, shorts or borrowing, the sum alone does not tell shares from percents.
    public static double Divisor(
        double sum, double gross, IReadOnlyCollection<StrategySettings> configurations, string path, Findings findings)
    {
        var ranges = configurations.Select(Invested.RangeIn).ToList();
        var hasShorts = gross > sum + ExactSum;
        if (!hasShorts && ranges.TrueForAll(range => range is (1, 1)))
        {
            return Divisor(sum, path, findings);
        }

        var (fact, unit) = ($"{path}: the weights sum to {sum:G7}, and their sizes to {gross:G7}", gross > MostGross ? 100.0 : 1);
        var mostNet = ranges.Max(range => range.Upper) is > 1 and var leverage ? Drift * leverage : 1 + NearSum;
        var mostGross =
            configurations.Max(settings => Math.Max(Invested.RangeIn(settings).Upper, 1) + (2 * Math.Max(Shorts.MostIn(settings), 1)));
        if (sum / unit > mostNet || gross / unit > Math.Min(Drift * mostGross, MostGross))
        {
            throw new InputException(
                $"{fact}, which is far past the mandate's limits. Write shares, or percents with their sign, and no row of totals.");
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
