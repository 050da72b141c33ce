using System.IO.Compression;
using MathNet.Numerics.Statistics;

namespace Portfolio.Tests.Support;

/// <summary>Stores that a build of commit 9b1c050 wrote, with their studies, their data and that build's exports. Never regenerate them.</summary>
/// <remarks>embedded, redis, and redis-with-objects beside the object store in objects, each hold the same four finished studies.</remarks>
internal static class Format4Stores
{
    public const string MovingRate = "cd4aad5804e6";

    /// <summary>Each with the figures that release had wrong in it, beside the probability of overfitting.</summary>
    private static readonly (string Id, string Name, string[] Corrected)[] Studies =
    [
        ("6f6027d69709", "plain", []),
        (MovingRate, "moving-rate", ["gross_sharpe", "net_sharpe", "benchmark_sharpe", "behind_best", "walk_forward"]),
        ("f27ca1232eb0", "failures", ["walk_forward"]),
        ("e86a2ab52a8f", "two-data-sets", ["walk_forward"]),
    ];

    public static void UnpackInto(Scratch scratch) =>
        ZipFile.ExtractToDirectory(Path.Combine(SharedData.Checkout, "tests/Portfolio.Tests/Client/Format4/stores.zip"), scratch.Root);

    public static async Task AssertExportsTheSameCells(Scratch scratch, Func<string[], Task<Outcome>> onStore)
    {
        foreach (var (id, name, corrected) in Studies)
        {
            (await onStore(["export", id, "--out", scratch[name], "--weights"])).Succeeded();
            // Warnings are words for people.
            string[] changed = [.. corrected, "probability_of_overfitting", "warnings"];
            ReleasedExport.AssertSameCells(
                scratch[$"expected/{name}"], scratch[name], key => changed.Any(start => key.StartsWith(start, StringComparison.Ordinal)));
        }

        AssertSharpeRatiosAreCorrected(scratch);
    }

    private static void AssertSharpeRatiosAreCorrected(Scratch scratch)
    {
        var rates = Commands.Rows(scratch["data/universe.csv"]).DistinctBy(row => row["date"])
            .ToDictionary(row => row["date"], row => Math.Pow(1 + row.Number("rate"), 1 / 13.0) - 1);
        var periods = Commands.Rows(scratch["moving-rate/periods.csv"]).ToLookup(row => row["scenario"]);
        var configurations = Commands.Rows(scratch["moving-rate/configurations.csv"]);
        foreach (var (summary, configuration) in Commands.Rows(scratch["moving-rate/summary.csv"]).Zip(configurations))
        {
            foreach (var kind in new[] { "gross", "net", "benchmark" })
            {
                var excess = periods[summary["scenario"]].Select(row => row.Number($"{kind}_return") - rates[row["date"]]).ToList();
                Assert.Equal(excess.Mean() / excess.StandardDeviation() * Math.Sqrt(13), summary.Number($"{kind}_sharpe"), 1e-12);
            }

            Assert.Equal(summary["net_sharpe"], configuration["net_sharpe_mean"]);
        }
    }
}
