using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>A generated data set whose universe has some awkward columns more.</summary>
public sealed class MandateCommandTests : IAsyncLifetime
{
    private const string Date = "2007-01-03";

    private static readonly string[] Regions = ["NA", "Europe", "Asia, Pacific"];

    private readonly Scratch _scratch = new();

    public async ValueTask InitializeAsync()
    {
        (await Run("generate", "--assets", "160", "--periods", "3", "--out", _scratch["plain"])).Succeeded();
        Directory.GetFiles(_scratch["plain"]).ToList().ForEach(path => _scratch.Write($"data/{Path.GetFileName(path)}", File.ReadAllBytes(path)));
        File.WriteAllLines(_scratch["data/universe.csv"], File.ReadLines(_scratch["plain/universe.csv"]).Select((line, row) => row == 0
            ? $"{line},Region,gappy,slip,zero,locked,code,twice,twice"
            : $"{line},\"{Regions[row % 3]}\",{(row == 7 ? "" : "1")},{(row == 9 ? "1.o" : "1.5")},{row % 50},{(row % 2 == 0 ? "Yes" : "no")},{4510 + (row % 2)},1,2"));
    }

    public ValueTask DisposeAsync()
    {
        _scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    [Theory]
    [InlineData("blend.valeu=1", "Did you mean 'value'?")]
    [InlineData("max_active.f02_sise=1", "Did you mean 'f02_size'?")]
    [InlineData("max_total.regoin.NA=1", "Did you mean 'Region'?")]
    [InlineData("max_total.region.Europa=1", "Did you mean 'Europe'?")]
    [InlineData("max_total.sector.utilities=1", "Did you mean 'Utilities'?")]
    [InlineData("max_totl.value=1", "Did you mean 'max_total.value'?")]
    [InlineData("fill.gapy=1", "Did you mean 'gappy'?")]
    [InlineData("alpha=region", "needs numbers, and the column 'region' has text")]
    [InlineData("no_buy=region", "needs flags")]
    [InlineData("blend.gappy=1", "empty for 'S0000007' on 2007-01-03. Give such cells a value with fill.gappy")]
    [InlineData("blend.gappy=1 fill.gappy=none", "has numbers, and fill.gappy is 'none'")]
    [InlineData("blend.slip=1", "line 10: slip is '1.o'")]
    [InlineData("blend.twice=1", "has the column 'twice' twice")]
    [InlineData("impact=1", "impact needs fund_size")]
    [InlineData("max_participation=1", "max_participation needs fund_size")]
    [InlineData("impact=1 fund_size=1e9 volume=zero", "which is 0 for 'S0000050' on 2007-01-03. It must be a number, above 0")]
    [InlineData("half_spread=value", "It must be a number, at least 0")]
    [InlineData("benchmark=spread", "They must sum to about 1")]
    [InlineData("min_total.value=2 max_total.value=1", "min_total.value 2 is above max_total.value 1")]
    [InlineData("min_total.Region.Europe=0.6 max_total.region=0.5", "is above max_total.region 0.5")]
    [InlineData("min_invested=0 max_invested=0", "max_invested 0 and max_short 0 contradict each other")]
    [InlineData("max_invested=0.9", "min_invested 1 is above max_invested 0.9. min_invested has its default")]
    [InlineData("min_invested=-1 max_invested=-0.5", "only shorts can sum to less than 0")]
    [InlineData("max_weight=0.01", "max_names 70 and max_weight 0.01 contradict each other")]
    [InlineData("min_active.sector=0.2", "lies outside the band")]
    [InlineData("method=published max_short=0.3", "method published cannot take max_short")]
    [InlineData("method=published max_trades=3", "method published cannot take max_trades")]
    [InlineData("qp_solver=osqp impact=1 fund_size=1e9", "qp_solver osqp cannot take impact")]
    public async Task AMistakeIsRefusedBeforeAnyWork(string settings, string message)
    {
        (await Rebalance(settings)).FailedWith(2, message);
        (await Study("out", "data", Sets(settings))).FailedWith(2, message);
        Assert.Contains(message.Split(". min_")[0], Assert.Throws<InputException>(() => Library(settings).Backtest(DataSet.Load(_scratch["data"]))).Message, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_scratch["state"]));
    }

    [Fact]
    public async Task ColumnsThatNoSettingNamesChangeNothing()
    {
        string[] mandate = ["--weights", .. Sets("blend.value=1 max_active.f02_size=0.002")];
        (await Study("with", "data", mandate)).Succeeded();
        // The report names the data by its folder.
        Directory.CreateDirectory(_scratch["other"]);
        Directory.Move(_scratch["plain"], _scratch["other/data"]);
        (await Study("without", "other/data", mandate)).Succeeded();
        AssertSameResults(_scratch["without"], _scratch["with"]);
    }

    [Fact]
    public async Task OneAxisComparesWholeMandatesAndTheRecordReproducesThem()
    {
        var study = _scratch.Write("study.yaml", """
            settings: {lambda: 2, max_short: 0.1}
            sweep:
              mandate:
                - {}
                - {max_short: 0.3, borrow_cost: spread, benchmark: cash, risk_free_rate: 0.03, min_active_share: off, max_tracking_error: off, max_beta_active: off}
                - {"max_total.Region.Asia, Pacific": 0.1, min_weight: spread, blend.gappy: 0.01, fill.gappy: 2, no_buy: locked, max_total.code.4511: 0.6}
            """);
        (await Study("out", "data", study, "--weights")).Succeeded();
        var rows = Rows(_scratch["out/summary.csv"]);
        Assert.Equal(
            [("2", "0.1", "0.001", ""), ("2", "0.3", "0.001", ""), ("2", "0.1", "spread", "0.1")],
            rows.Select(row => (row["lambda"], row["max_short"], row["min_weight"], row["max_total.Region.Asia, Pacific"])));
        Assert.EndsWith(",note,cost,cash,short,fund_size", File.ReadLines(_scratch["out/periods.csv"]).First(), StringComparison.Ordinal);
        Assert.All(Rows(_scratch["out/periods.csv"]).Where(row => row["scenario"] == rows[1]["scenario"]), row => Assert.True(row.Number("cost") > 0 && row.Number("short") > 0.1));

        var again = _scratch.Write("again.yaml", JsonNode.Parse(File.ReadAllText(_scratch["out/study.json"]))!["study"]!.ToString());
        (await Study("again", "data", again, "--weights")).Succeeded();
        AssertSameResults(_scratch["out"], _scratch["again"]);
    }

    [Fact]
    public async Task ShortsGoRoundThroughHoldingsAndTheLibraryAgrees()
    {
        const string Mandate = "max_short=0.1 borrow_cost=0.01 max_active.region=0.01 max_weight=0.04";
        var first = JsonNode.Parse((await Rebalance(Mandate, "--out", _scratch["held.csv"], "--json")).Succeeded().Out)!;
        Assert.Equal(0.1, (double)first["short"]!, 1e-9);
        Assert.Superset(
            new HashSet<string> { "max_short", "max_weight" }, first["binding"]!.AsArray().Where(each => (double)each!["cost_bp"]! > 0).Select(each => (string)each!["limit"]!).ToHashSet());

        var held = Rows(_scratch["held.csv"]).ToDictionary(row => row["asset"], row => row.Number("weight"));
        var data = DataSet.Load(_scratch["data"]);
        Assert.Equal(held.OrderBy(pair => pair.Key), Library(Mandate).Rebalance(data, data.Dates[0]).Weights.OrderBy(pair => pair.Key));
        var second = JsonNode.Parse((await Rebalance($"{Mandate} max_trades=0", "--holdings", _scratch["held.csv"], "--json")).Succeeded().Out)!;
        Assert.Equal(("optimal", 0), ((string)second["status"]!, (int)second["trades"]!));
    }

    [Fact]
    public async Task AUniverseWithNoAlphaOrWithGapsInItRunsOnceTheSettingsSaySo()
    {
        var lines = File.ReadAllLines(_scratch["plain/universe.csv"]);
        File.WriteAllLines(_scratch["data/universe.csv"], [lines[0].Replace(",alpha,", ",score,", StringComparison.Ordinal), .. lines[1..]]);
        var usual = (await Run("rebalance", "--data", _scratch["plain"], "--date", Date)).Succeeded().Out;
        Assert.Equal(usual, (await Rebalance("alpha=score")).Succeeded().Out);
        (await Rebalance("")).FailedWith(2, "no column 'alpha'");

        var cells = lines[1].Split(',');
        File.WriteAllLines(_scratch["data/universe.csv"], [lines[0], string.Join(',', [cells[0], cells[1], "", cells[3], "", "", "", .. cells[7..]]), .. lines[2..]]);
        Assert.Equal(usual, (await Rebalance($"fill.sector={cells[2].Replace(' ', '~')} fill.beta={cells[4]} fill.alpha={cells[5]} fill.benchmark_weight={cells[6]}")).Succeeded().Out);
        (await Rebalance("")).FailedWith(2, "alpha is empty");
    }

    [Fact]
    public async Task AFactorMayHaveTheNameOfAColumnThatTheUniverseLacks()
    {
        var expected = (await Rebalance("max_beta_active=off max_total.f02_size=-0.02", "--json")).Succeeded().Out;
        File.WriteAllText(_scratch["data/universe.csv"], File.ReadAllText(_scratch["data/universe.csv"]).Replace(",beta,", ",unused,", StringComparison.Ordinal));
        File.WriteAllText(_scratch["data/exposures.csv"], File.ReadAllText(_scratch["data/exposures.csv"]).Replace("f02_size", "beta", StringComparison.Ordinal));
        var actual = (await Rebalance("max_total.beta=-0.02", "--json")).Succeeded().Out;
        Assert.Contains("max_total.f02_size", expected, StringComparison.Ordinal);
        Assert.Equal((double)JsonNode.Parse(expected)!["objective"]!, (double)JsonNode.Parse(actual)!["objective"]!, 1e-9);
    }

    [Theory]
    [InlineData("0.6 0.45", "max_invested=1.05", 0.6)]
    [InlineData("0.6 0.41", "max_invested=1.05", 0.6)]
    [InlineData("60 30", "min_invested=0.9", 0.6)]
    [InlineData("60 -60", "max_short=1 min_invested=0", 0.6)]
    [InlineData("0.6 0.4 1", "max_invested=1.05", null)]
    [InlineData("4 -4 3 -3", "max_short=1 min_invested=0", null)]
    public async Task HoldingsAreReadInTheLightOfTheMandate(string weights, string mandate, double? first)
    {
        var file = _scratch.Write("held.csv", "asset,weight\n" + string.Concat(weights.Split(' ').Select((weight, i) => $"S000000{i + 1},{weight}\n")));
        var outcome = await Rebalance(mandate, "--holdings", file, "--json");
        if (first is null)
        {
            outcome.FailedWith(2, "far past the mandate's limits");
            return;
        }

        Assert.Equal(first, (double)JsonNode.Parse(outcome.Out)!["positions"]!.AsArray().Single(each => (string)each!["asset"]! == "S0000001")!["previous_weight"]!);
    }

    private static IEnumerable<string> Pairs(string settings) => settings.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Replace('~', ' '));

    private static string[] Sets(string settings) => [.. Pairs(settings).SelectMany(pair => new[] { "--set", pair })];

    private static Strategy Library(string settings) => Pairs(settings).Aggregate(new Strategy(), (strategy, pair) => strategy.With(pair.Split('=')[0], pair.Split('=')[1]));

    private Task<Outcome> Rebalance(string settings, params string[] more) => Run(["rebalance", "--data", _scratch["data"], "--date", Date, .. Sets(settings), .. more]);

    private Task<Outcome> Study(string folder, string data, params string[] more) =>
        Run(["run", "--data", _scratch[data], "--state", _scratch["state"], "--out", _scratch[folder], .. more]);
}
