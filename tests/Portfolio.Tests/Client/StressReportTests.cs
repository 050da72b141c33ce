using Portfolio.Core;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Client;

[Collection(nameof(Alone))]
public sealed class StressReportTests : ReportBrowser
{
    private const string Costs = "trading_cost: 0.0005";
    private const string Markup = "<img src=x onerror=console.log(1)>";

    private const string Study = $$"""
        data: data
        seeds: 4
        sweep: {turnover_penalty: [0.0002, 0.005, 0.02, 0.06]}
        stress:
          dear: {trading_cost: 0.03}
          "{{Markup}}": {risk_noise: 0.3}
          windows: {random_window: 20}
        """;

    [Fact]
    public async Task WithAFastSignalTheFirstScreenSaysThatTheWinnerAtLowCostsIsNotTheRobustChoice()
    {
        var results = await OpenFastSignal(1280);
        var rows = results["configurations"];
        var (winner, robust) = (rows.Single(row => row["rank"] == "1"), rows.MinBy(row => row.Number("worst_regret"))!);
        Assert.True(robust.Number("turnover_penalty") > winner.Number("turnover_penalty"));
        var said = await TextOf("#robust-choice");
        Assert.StartsWith($"The winner is not the robust choice: under 'dear' it is {Percent(winner, "worst_regret")} a year behind", said);
        Assert.Contains($"turnover_penalty={robust["turnover_penalty"]} (rank {robust["rank"]})", said);
        Assert.Contains(await Texts("#cautions li"), text => text.Contains("falls below its benchmark") && text.Contains("'dear'"));
        await AssertOnTheFirstScreen("cautions");
        Assert.Equal(("significant", "amber"), ((string)results.Record["outcome"]!, await VerdictColour()));
    }

    [Theory]
    [InlineData(1280)]
    [InlineData(400)]
    public async Task TheHeatMapAndTheSpreadShowTheTablesFigures(int width)
    {
        var results = await OpenFastSignal(width);
        var ranks = results["configurations"].ToDictionary(row => row["configuration"], row => (int)row.Number("rank"));
        string[] columns = ["net_excess_return_mean", "regret", "change"];
        foreach (var (measure, column) in columns.Index())
        {
            await Page.SelectAsync("#stress-measure", $"{measure}");
            var map = await Table("stress-map");
            Assert.All(results["stresses"], row => Assert.Equal(Percent(row, column), map[ranks[row["configuration"]] - 1][row["stress"]]));
        }

        var winners = results["stresses"].FindAll(row => ranks[row["configuration"]] == 1);
        var boxes = await OfChart<double[][]>("stress-spread", "series[0].data");
        Assert.Equal(winners.Select(row => Percent(row, "net_excess_return_min")), boxes.Skip(1).Select(box => Text.Percent(box[0])));
        Assert.Equal(["Unstressed", "dear", Markup, "windows"], (await Table("stress-table")).Select(row => row["Stress"]));
        Assert.Equal(width, await Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
    }

    // Each period's alpha knows a little of that period's return, and nothing of the next.
    private async Task<Results> OpenFastSignal(int width)
    {
        using var bench = await StudyBench.Create(periods: 60, skill: "0");
        var returns = bench.Table("returns").ToDictionary(row => (StudyBench.NumberOf(row), row["asset"]), row => row.Number("return"));
        var noise = new CsCheck.PCG(1, 1);
        bench.CopyWith("data", "alpha", row =>
            Text.Of((returns.GetValueOrDefault((StudyBench.NumberOf(row) + 1, row["asset"])) + noise.Uniform(-0.6, 0.6)) / 25));
        var results = await bench.Run(Costs, Study);
        Directory.Move(results.Folder, Scratch["out"]);
        await Open(Scratch["out"], width);
        return results with { Folder = Scratch["out"] };
    }
}
