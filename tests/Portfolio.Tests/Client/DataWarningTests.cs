using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

/// <summary>A data set's warnings, from prepare to the report.</summary>
public sealed class DataWarningTests : IDisposable
{
    private static readonly string[] Loose =
        [.. "min_names min_active_share min_tracking_error max_tracking_error max_active_weight".Split(' ')
            .SelectMany(name => new[] { "--set", $"{name}=off" })];

    private readonly PriceBook _book = new();

    private string Data => _book.Scratch["data"];

    public void Dispose() => _book.Dispose();

    [Fact]
    public async Task AReportShowsThemEvenWithoutTheDataFolder()
    {
        _book.Spoil(85..130, _ => null);
        _book.Spoil(150..151, price => 100 * price);
        await Prepare();
        Assert.Equal(["note", "note", "halt", "unit"], Commands.Rows(Path.Combine(Data, "quality.csv")).Select(row => row["kind"]));
        Assert.DoesNotContain(_book.Scratch.Root, File.ReadAllText(Path.Combine(Data, "quality.csv")), StringComparison.Ordinal);
        Assert.Contains($"on {_book.Day(150)}", (await Commands.Run("check", "--data", Data)).Messages, StringComparison.Ordinal);

        var (state, results) = (_book.Scratch["state"], _book.Scratch["results"]);
        var run = (await Commands.Run(["run", "--data", Data, .. Loose, "--set",
            "risk_free_rate=1", "--state", state, "--out", results, "--weights"])).Succeeded();
        Assert.All(["quality.csv", "risk_free_rate is 1"], part => Assert.Contains(part, run.Messages, StringComparison.Ordinal));
        Assert.DoesNotContain("no return", run.Messages + File.ReadAllText(Path.Combine(results, "periods.csv")), StringComparison.Ordinal);
        Directory.Delete(Data, recursive: true);
        var id = (string)System.Text.Json.Nodes.JsonNode.Parse(File.ReadAllText(Path.Combine(results, "study.json")))!["id"]!;
        (await Commands.Run("export", id, "--state", state, "--out", _book.Scratch["again"], "--weights")).Succeeded();
        Commands.AssertSameResults(results, _book.Scratch["again"]);
        Assert.All(["survivors", "cents or pence"],
            part => Assert.Contains(part, File.ReadAllText(Path.Combine(results, "report.html")), StringComparison.Ordinal));
    }

    [Fact]
    public async Task ATeamsOwnQualityFileIsLeftAlone()
    {
        await Prepare();
        var own = _book.Scratch.Write("data/quality.csv", "date,asset,quality\n2021-01-04,AAA,1\n");
        Assert.DoesNotContain("survivors", (await Commands.Run("check", "--data", Data)).Succeeded().Messages, StringComparison.Ordinal);
        (await Commands.Run("prepare", "--prices", _book.Wide(), "--out", Data, "--overwrite")).FailedWith(2, "a file of yours");
        Assert.StartsWith("date,asset,quality", File.ReadAllText(own), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("forward", "dated at the start")]
    [InlineData("growth", "growth factors")]
    [InlineData("cents", "a factor of about 100")]
    [InlineData("halved", "far from the others. If that is not real, it may be a fault in the prices")]
    [InlineData("stale", "'ODD' returns exactly 0")]
    [InlineData("spelling", "has 'odd' where")]
    public async Task CheckNamesDirtInReturns(string dirt, string words)
    {
        await Prepare();
        var rows = Commands.Rows(Path.Combine(Data, "returns.csv")).Select(row =>
        {
            var (date, asset, earned) = (DateOnly.ParseExact(row["date"], "O"), row["asset"], row.Number("return"));
            var isSpoilt = asset == "ODD" && date == _book.Days[120];
            earned = dirt switch
            {
                "growth" => 1 + earned,
                "cents" when isSpoilt => 100,
                "halved" when isSpoilt => -0.5,
                "stale" when asset == "ODD" => 0,
                _ => earned,
            };
            return new[] { $"{date.AddDays(dirt == "forward" ? -28 : 0):O}",
                dirt == "spelling" && asset == "ODD" ? "odd" : asset, Portfolio.Core.Text.Of(earned) };
        });
        _book.Write("data/returns.csv", [["date", "asset", "return"], .. rows]);
        Assert.Contains(words, (await Commands.Run("check", "--data", Data)).Messages, StringComparison.Ordinal);
    }

    private async Task Prepare() =>
        (await Commands.Run("prepare", "--prices", _book.Wide(), "--start", _book.Day(60), "--factors", "2", "--out", Data)).Succeeded();
}
