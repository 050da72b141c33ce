using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>A table of asset and weight.</summary>
internal static class HoldingsFile
{
    private const double ExactSum = 1e-6;
    private const double NearSum = 0.02;

    /// <summary>The positive weights by asset id. Throws when the file has errors.</summary>
    public static SortedDictionary<string, double> Read(string path, ReadingOptions options, Findings findings)
    {
        var table = TableFile.Read(path, Schemas.Holdings, options, findings);
        var rowOf = table.RowsByKey(ColumnSpec.Asset, findings);
        var weights = table.Numbers(Schemas.Weight).ToArray();
        for (var row = 0; row < table.RowCount; row++)
        {
            if (weights[row] < 0)
            {
                findings.Error($"{table.Place(row)}: weight is {Text.Of(weights[row])}, and a weight cannot be negative.", "negative holding");
            }
        }

        findings.ThrowIfErrors();
        var divisor = Divisor(rowOf.Values.Sum(row => weights[row]), path, findings);
        return new(rowOf.Where(pair => weights[pair.Value] > 0).ToDictionary(pair => pair.Key, pair => weights[pair.Value] / divisor), StringComparer.Ordinal);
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
