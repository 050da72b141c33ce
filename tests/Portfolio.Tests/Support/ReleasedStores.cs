using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Portfolio.Tests.Support;

/// <summary>Stores that a build of commit d66c7f0 wrote, with their studies, their data and that build's exports. Never regenerate them.</summary>
/// <remarks>
/// embedded/state.db and redis/dump.rdb hold the same two studies. One is finished: it has a sampled grid, holdings, failed
/// scenarios and a walk-forward switch, which needs the stored data. The other has two scenarios counted, and one under way.
/// </remarks>
internal static class ReleasedStores
{
    public const string Finished = "74b685fb50a1";
    public const string HalfDone = "f68fa427d78f";

    public static readonly string Folder = Path.Combine(SharedData.Checkout, "tests/Portfolio.Tests/Client/Format1");

    private static readonly string[] Tables = ["summary.csv", "periods.csv", "weights.csv", "configurations.csv"];

    /// <summary>That release worked these out on the mean of the seeds, which no fund earns, and took "significant" from them.</summary>
    private static readonly string[] Corrected =
        ["probabilistic_sharpe", "deflated_sharpe", "active_sharpe_per_period", "lucky_sharpe_per_period", "significant"];

    public static void UnpackInto(Scratch scratch) => ZipFile.ExtractToDirectory(Path.Combine(Folder, "stores.zip"), scratch.Root);

    /// <summary>Later releases may add columns after the old ones, and keys.</summary>
    public static void AssertSameCells(string released, string actual)
    {
        foreach (var table in Tables)
        {
            var (before, after) = (LinesOf(released, table), LinesOf(actual, table));
            Assert.Equal(before.Length, after.Length);
            Assert.All(before.Zip(after), lines => Assert.StartsWith(lines.First + ",", lines.Second + ",", StringComparison.Ordinal));
        }

        var record = RecordIn(actual);
        // The study's text spells out the defaults that have changed since.
        record["study"] = ((string)record["study"]!).Replace("  # iterations were 300 for certified and 1000 for published\n", "", StringComparison.Ordinal);
        Assert.All(
            RecordIn(released).Where(pair => pair.Key != "release" && !Corrected.Contains(pair.Key)),
            pair => Assert.True(JsonNode.DeepEquals(pair.Value, record[pair.Key]), $"{pair.Key} differs."));
    }

    private static string[] LinesOf(string folder, string table)
    {
        var rows = Array.ConvertAll(File.ReadAllLines(Path.Combine(folder, table)), line => line.Split(','));
        var corrected = Array.FindIndex(rows[0], Corrected.Contains);
        return [.. rows.Select((cells, row) => string.Join(',', cells.Where((_, column) => row == 0 || column != corrected)))];
    }

    private static JsonObject RecordIn(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "study.json")))!.AsObject();
}
