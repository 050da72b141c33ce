using System.Text.Json.Nodes;

namespace Portfolio.Tests.Support;

/// <summary>Compares an export with an earlier release's. Later releases may add columns after the old ones, and keys.</summary>
internal static class ReleasedExport
{
    private static readonly string[] Tables = ["summary.csv", "periods.csv", "weights.csv", "configurations.csv"];

    /// <param name="released">That release's folder.</param>
    /// <param name="actual">This one's.</param>
    /// <param name="isCorrected">Whether that release had a column or a key wrong.</param>
    public static void AssertSameCells(string released, string actual, Func<string, bool> isCorrected)
    {
        foreach (var table in Tables)
        {
            var (before, after) = (Commands.Rows(Path.Combine(released, table)), Commands.Rows(Path.Combine(actual, table)));
            Assert.Equal(before[0].Keys, after[0].Keys.Take(before[0].Count));
            var columns = before[0].Keys.Where(column => !isCorrected(column)).ToList();
            Assert.Equal(before.Select(Cells), after.Select(Cells));

            string Cells(Dictionary<string, string> row) => string.Join(',', columns.Select(column => row[column]));
        }

        var record = RecordIn(actual);
        // The study's text spells out the defaults that have changed since.
        const string ChangedDefaults = "  # iterations were 300 for certified and 1000 for published\n";
        record["study"] = ((string)record["study"]!).Replace(ChangedDefaults, "", StringComparison.Ordinal);
        Assert.All(
            RecordIn(released).Where(pair => pair.Key != "release" && !isCorrected(pair.Key)),
            pair => Assert.True(JsonNode.DeepEquals(pair.Value, record[pair.Key]), $"{pair.Key} differs: {record[pair.Key]}"));
    }

    private static JsonObject RecordIn(string folder) => JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "study.json")))!.AsObject();
}
