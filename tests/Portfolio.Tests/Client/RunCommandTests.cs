using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

public sealed class RunCommandTests : IAsyncLifetime
{
    private readonly Scratch _scratch = new();

    public async ValueTask InitializeAsync() => (await Run("generate", "--assets", "200", "--periods", "14", "--out", _scratch["data"])).Succeeded();

    public ValueTask DisposeAsync()
    {
        _scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("paper", 2)]
    [InlineData("turnover", 15)]
    [InlineData("seeds", 80)]
    [InlineData("130-30", 4)]
    [InlineData("market-neutral", 3)]
    [InlineData("capacity", 5)]
    [InlineData("ucits", 2)]
    [InlineData("horizon", 4)]
    public async Task EachExampleRuns(string example, int scenarios)
    {
        var outcome = (await Study("out", Path.Combine(SharedData.Checkout, "examples", $"{example}.yaml"))).Succeeded();
        Assert.Equal(Enumerable.Repeat("completed", scenarios), Rows(_scratch["out/summary.csv"]).Select(row => row["status"]));
        Assert.Equal(14 * scenarios, Rows(_scratch["out/periods.csv"]).Count);
        Assert.Contains(example == "market-neutral" ? "\nCash " : "\nBenchmark ", outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task DataAfterADateChangesNoWeightUpToIt()
    {
        const string Cut = "2007-06-20";
        (await Run("generate", "--assets", "230", "--periods", "16", "--seed", "2", "--out", _scratch["other"])).Succeeded();
        var study = _scratch.Write("study.yaml", "settings: {alpha_noise: 0.3, alpha_half_life: 3, drop_assets: 0.1, iterations: 40}\nsweep: {method: [certified, published]}");
        (await Study("before", study, "--weights")).Succeeded();
        foreach (var name in Directory.GetFiles(_scratch["data"]).Select(path => Path.GetFileName(path)))
        {
            IEnumerable<string> Lines(string folder, bool late) => File.ReadAllLines(_scratch[$"{folder}/{name}"]).Skip(1).Where(line => string.CompareOrdinal(line[..10], Cut) > 0 == late);
            File.WriteAllLines(_scratch[$"data/{name}"], [File.ReadLines(_scratch[$"data/{name}"]).First(), .. Lines("data", late: false), .. Lines("other", late: true)]);
        }

        (await Study("after", study, "--weights")).Succeeded();
        List<string> Weights(string folder, bool late) =>
            [.. Rows(_scratch[$"{folder}/weights.csv"]).Where(row => string.CompareOrdinal(row["date"], Cut) > 0 == late).Select(row => $"{row["date"]} {row["asset"]} {row["weight"]}")];
        Assert.InRange(Weights("before", late: false).Count, 2 * 7 * 50, 2 * 7 * 70);
        Assert.Equal(Weights("before", late: false), Weights("after", late: false));
        Assert.NotEqual(Weights("before", late: true), Weights("after", late: true));
    }

    [Fact]
    public async Task AFailedScenarioIsRecordedAndTheRestGoOn()
    {
        var study = _scratch.Write("study.yaml", "sweep: {on_infeasible: [fail, relax, hold], max_active_weight: [0.002, 0.05]}");
        (await Study("out", study)).FailedWith(1, "failed", "2007-01-03", "max_active_weight");
        var summary = Rows(_scratch["out/summary.csv"]);
        Assert.Equal(["failed", "completed", "completed", "completed", "completed", "completed"], summary.Select(row => row["status"]));
        Assert.Equal(("", "14", "13", "", "0"), (summary[0]["net_sharpe"], summary[2]["relaxed_periods"], summary[4]["held_periods"], summary[1]["max_turnover"], summary[1]["relaxed_periods"]));
    }

    [Fact]
    public async Task AnAbsentColumnTurnsItsLimitsOff()
    {
        File.WriteAllLines(_scratch["data/universe.csv"], File.ReadAllLines(_scratch["data/universe.csv"]).Select(line => line.Split(',')).Select(cells => string.Join(',', cells[0], cells[1], cells[5], cells[6])));
        var outcome = (await Study("out", _scratch.Write("study.yaml", "sweep: {max_sector_active: [0.1, 0.2]}"))).Succeeded();
        Assert.Contains("no sector column, so max_sector_active is off", outcome.Messages, StringComparison.Ordinal);
        var row = Assert.Single(Rows(_scratch["out/summary.csv"]));
        Assert.Equal(("", "", "0.05"), (row["max_sector_active"], row["max_beta_active"], row["max_active_weight"]));
    }

    [Fact]
    public async Task ADryRunCountsWhatIsStoredAndRunsNothing()
    {
        var study = _scratch.Write("study.yaml", "sweep: {lambda: [1, 2, 3]}");
        Assert.Contains("3 scenarios, of which 0 are already stored", (await Study("out", study, "--dry-run")).Succeeded().Out, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_scratch["out"]));
        (await Study("out", "--set", "lambda=2")).Succeeded();
        Assert.Contains("3 scenarios, of which 1 is already stored", (await Study("out", study, "--dry-run")).Succeeded().Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ParquetHoldsTheSameNumbersAndTheRecordedStudyRunsAgain()
    {
        var study = _scratch.Write("study.yaml", "name: '../=\"x'\nsweep: {names: [{min_names: 40, max_names: off}, {min_names: 50, max_names: 60}], lambda: [1, 2, 3]}\nseeds: [4]\nsample: 4");
        (await Study("csv", study)).Succeeded();
        (await Study("parquet", _scratch.Write("again.yaml", (string)JsonNode.Parse(File.ReadAllText(_scratch["csv/study.json"]))!["study"]!), "--format", "parquet")).Succeeded();
        Assert.Equal(File.ReadAllText(_scratch["csv/study.json"]), File.ReadAllText(_scratch["parquet/study.json"]));
        var column = new ColumnSpec("net_return", CellKind.Number);
        Assert.Equal(
            Rows(_scratch["csv/periods.csv"]).Select(row => row.Number("net_return")),
            TableFile.Read(_scratch["parquet/periods.parquet"], new TableSchema([ColumnSpec.Date, column]), ReadingOptions.Default, new Findings()).Numbers(column).ToArray());
    }

    [Fact]
    public async Task BadInputLeavesEarlierResultsAlone()
    {
        (await Study("out")).Succeeded();
        var before = File.ReadAllBytes(_scratch["out/summary.csv"]);
        (await Study("out", "--set", "lamda=1")).FailedWith(2, "--set lamda=1", "Did you mean 'lambda'?");
        (await Study("out", "--set", "min_names=80")).FailedWith(2, "min_names 80", "max_names 70");
        (await Study("out", "--set", "lambda")).FailedWith(2, "KEY=VALUE");
        (await Study("out", "--wieghts")).FailedWith(2, "Did you mean '--weights'?");
        (await Study("out", "--workers", "0")).FailedWith(2, "--workers is '0'");
        (await Study("out", "--detach")).FailedWith(2, "--cluster");
        (await Study("out", _scratch["absent.yaml"])).FailedWith(2, "absent.yaml: there is no such file");
        (await Study("out/summary.csv")).FailedWith(2, "It is a file");
        (await Run("generate", "--out", _scratch["data"])).FailedWith(2, "--overwrite");
        (await Run("rnu")).FailedWith(2, "Did you mean 'run'?");
        File.Delete(_scratch["data/returns.csv"]);
        (await Study("out")).FailedWith(2, "returns.csv: there is no such file");
        (await Run("check", "--data", _scratch["data"])).FailedWith(2, "returns.csv: there is no such file");
        Assert.Equal(before, File.ReadAllBytes(_scratch["out/summary.csv"]));
    }

    [Fact]
    public async Task RebalanceWritesWhatItsNextRunReadsAndAgreesWithTheBacktest()
    {
        string[] rebalance = ["rebalance", "--data", _scratch["data"], "--json", "--set", "alpha_half_life=2", "--date"];
        var first = JsonNode.Parse((await Run([.. rebalance, "2007-01-03", "--out", _scratch["w.csv"]])).Succeeded().Out)!;
        (await Study("out", "--set", "alpha_half_life=2")).Succeeded();
        Assert.Equal(Rows(_scratch["out/periods.csv"])[0].Number("objective"), (double)first["objective"]!);
        Assert.Equal(1, Rows(_scratch["w.csv"]).Sum(row => row.Number("weight")), 1e-9);
        var again = JsonNode.Parse((await Run([.. rebalance, "2007-01-03", "--holdings", _scratch["w.csv"]])).Succeeded().Out)!;
        Assert.Equal(0, (double)again["turnover"]!, 1e-6);
        Assert.Contains("binds", (await Run("rebalance", "--data", _scratch["data"], "--date", "2007-01-31")).Out, StringComparison.Ordinal);

        (await Run([.. rebalance, "2007-01-04"])).FailedWith(2, "2007-01-03 and 2007-01-31");
        var refused = await Run([.. rebalance, "2007-01-03", "--set", "max_active_weight=0.001", "--set", "on_infeasible=fail", "--out", _scratch["w.csv"]]);
        refused.FailedWith(1, "proven", "raise max_active_weight");
        Assert.Equal(("infeasible", true), ((string)JsonNode.Parse(refused.Out)!["status"]!, Rows(_scratch["w.csv"]).Count >= 50));
    }

    [Fact]
    public async Task ASiloOffLoopbackAndABadClusterAreRefused()
    {
        var closed = $"127.0.0.1:{LocalCluster.FreePort()}";
        (await Run("silo", "--cluster", closed, "--listen", "0.0.0.0")).FailedWith(2, "--trusted-network", "--tls-certificate");
        foreach (var arguments in new string[][] { ["--cluster", $"{closed},password=hunter2"], ["--cluster", $"redis://:hunter2@{closed}"], ["--cluster", $"{closed},password=x,hunter2"], [$"{closed},password=hunter2"] })
        {
            var outcome = await Run(["list", .. arguments]);
            Assert.NotEqual(0, outcome.ExitCode);
            Assert.DoesNotContain("hunter2", outcome.Messages, StringComparison.Ordinal);
        }
    }

    private Task<Outcome> Study(string folder, params string[] more) => Run(["run", "--data", _scratch["data"], "--state", _scratch["state"], "--out", _scratch[folder], .. more]);
}
