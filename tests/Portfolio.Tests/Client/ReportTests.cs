using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>report.html has the tables' figures, and users' names stay text in it.</summary>
[Collection(nameof(Alone))]
public sealed class ReportTests : ReportBrowser
{
    private const string Hostile = "</script><img src=x onerror=console.error(1)>";

    [Fact]
    public async Task AReaderCanPickAndSortAndFindsTheSummarysFigures()
    {
        await Generate();
        await RunAndOpen(
            $"name: \"{Hostile}\"\nsettings: {{alpha_noise: 0.3}}\nseeds: 2\nsweep:\n  lambda: [1, 5, 25]\n"
            + $"  \"{Hostile}\": [{{min_names: 30, max_names: 40}}, {{min_names: 50, max_names: 70}}]",
            0);
        var (summary, configurations) = (Rows(Scratch["out/summary.csv"]), Rows(Scratch["out/configurations.csv"]));
        var best = Percent(configurations.Single(row => row["rank"] == "1"), "net_excess_return_mean");
        Assert.Equal(Hostile, await TextOf("h1"));
        Assert.Contains(best.TrimStart('-'), await TextOf("#headline"), StringComparison.Ordinal);

        var fourth = configurations.Single(row => row["rank"] == "4");
        await Page.SelectAsync("#picker", $"{fourth.Number("configuration") - 1}");
        await Page.SelectAsync("#seed", "2");
        var scenario = summary.Single(row => row["configuration"] == fourth["configuration"] && row["seed"] == "2");
        foreach (var (kind, title) in new[] { ("gross", "Before costs"), ("net", "After costs") })
        {
            string[] returns = ["cumulative_return", "annual_return", "excess_return", "tracking_error"];
            string[] expected =
            [
                .. returns.Select(metric => Percent(scenario, $"{kind}_{metric}")),
                Text.Fixed(scenario.Number($"{kind}_information_ratio")),
                Text.Fixed(scenario.Number($"{kind}_sharpe")),
                Percent(scenario, $"{kind}_max_drawdown"),
                kind == "net" ? Percent(scenario, "mean_turnover") : "",
            ];
            Assert.Equal(expected, (await Table("performance")).Select(row => row[title]));
        }

        const string Turnover = "Turnover a period";
        var button = await Page.QuerySelectorAsync($"#ranking th ::-p-text({Turnover})");
        var turnovers = configurations.OrderByDescending(row => row.Number("mean_turnover_mean"))
            .Select(row => Percent(row, "mean_turnover_mean"));
        await button.ClickAsync();
        Assert.Equal(turnovers, (await Table("ranking")).Select(row => row[Turnover]));
        await button.ClickAsync();
        Assert.Equal(turnovers.Reverse(), (await Table("ranking")).Select(row => row[Turnover]));

        await Page.SelectAsync("#heat-x", "1");
        await Page.HoverAsync("#heat");
        await Page.HoverAsync("#largest");
        Assert.StartsWith(Hostile, (await Texts("#holdings span"))[0], StringComparison.Ordinal);
        Assert.StartsWith(Hostile, (await Table("gainers"))[0]["Stock"], StringComparison.Ordinal);
        Assert.Equal((24, 0), ((await Texts(".chart:has(svg, canvas)")).Length, (await Page.QuerySelectorAllAsync("img")).Length));
    }

    [Fact]
    public async Task ACommitteeSeesTheDataTheCostsAndTheYears()
    {
        await Generate();
        await RunAndOpen(
            "settings: {alpha_noise: 0.3, min_tracking_error: off, trading_cost: 0.002}\nhold_out: 2008-06-01\n"
            + "sweep: {lambda: [1, 5, 25], alpha_shuffle: [false, true]}\nseeds: 3",
            0);
        Assert.StartsWith("data, a generated market", await TextOf("#data-sets"), StringComparison.Ordinal);
        Assert.StartsWith("0.2% of all that is bought or sold", await TextOf("#assumed"), StringComparison.Ordinal);
        Assert.Equal(["1", "2", "3", "placebo", "placebo", "placebo"], await Texts("#ranking td:first-child"));
        Assert.Equal("Median of 3", await Page.EvaluateExpressionAsync<string>("document.getElementById('seed').selectedOptions[0].text"));

        var best = Rows(Scratch["out/configurations.csv"]).Single(row => row["rank"] == "1")["configuration"];
        var seeds = Rows(Scratch["out/summary.csv"]).Where(row => row["configuration"] == best).Select(row => row["scenario"]);
        var periods = Rows(Scratch["out/periods.csv"]).ToLookup(row => row["scenario"]);
        var firstYears =
            seeds.Select(seed => periods[seed].Take(12).Aggregate(1.0, (value, row) => value * (1 + row.Number("net_return"))) - 1);
        Assert.Equal(["2007", "12", Text.Percent(firstYears.Order().ElementAt(1))], (await Texts("#years td"))[..3]);

        await Page.ClickAsync("#overlay-keys button");
        Assert.Equal(2, (await Texts("#overlay-keys button")).Length);
        await Page.ClickAsync("#overlay-button");
        Assert.Equal(3, (await Texts("#overlay-keys button")).Length);
    }

    [Fact]
    public async Task APeriodThatTradesAfterTheHoldOutIsHeldOutInTheYears()
    {
        await Generate();
        var universe = Scratch["data/universe.csv"];
        File.WriteAllLines(universe, File.ReadAllLines(universe).Select((line, row) => $"{line},{(row == 0 ? "days_to_trade" : "7")}"));
        await RunAndOpen("hold_out: 2007-12-05", 0);
        Assert.Equal(["2007", "2007, held out"], (await Texts("#years td:first-child"))[..2]);
        Assert.Equal(["11", "1"], (await Texts("#years td:nth-child(2)"))[..2]);
    }

    [Theory]
    [InlineData("relax", 0, "relaxed")]
    [InlineData("fail", 1, "failed")]
    public async Task OneScenarioShowsItsFallbacksWithTheirReasons(string policy, int exitCode, string status)
    {
        await Generate();
        await RunAndOpen($"settings: {{max_active_weight: 0.002, on_infeasible: {policy}}}", exitCode);
        await Page.ClickAsync("#incidents-fold summary");
        var first = (await Table("incidents"))[0];
        Assert.Equal(("2007-01-03", status), (first["Date"], first["Status"]));
        Assert.Contains("max_active_weight 0.002", first["Reason"], StringComparison.Ordinal);
        Assert.Empty(await Texts("#sweep"));
    }

    private async Task Generate()
    {
        (await Run("generate", "--assets", "150", "--periods", "30", "--out", Scratch["data"])).Succeeded();
        foreach (var path in Directory.GetFiles(Scratch["data"]))
        {
            File.WriteAllText(path, File.ReadAllText(path).Replace(",S0", $",{Hostile}", StringComparison.Ordinal));
        }
    }

    private async Task RunAndOpen(string study, int exitCode)
    {
        var run = await Run("run", Scratch.Write("study.yaml", study), "--data", Scratch["data"], "--state", Scratch["state"], "--out",
            Scratch["out"]);
        Assert.Equal(exitCode, run.ExitCode);
        await Open(Scratch["out"]);
    }
}
