using System.Globalization;
using Portfolio.Tests.Support;
using PuppeteerSharp;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Client;

/// <summary>report.html in headless Chromium.</summary>
[Collection(nameof(Alone))]
public sealed class ReportTests : IAsyncLifetime
{
    private const string Hostile = "</script><img src=x onerror=console.error(1)>";

    private readonly Scratch _scratch = new();
    private readonly List<string> _complaints = [];
    private IBrowser _browser = null!;

    public async ValueTask InitializeAsync()
    {
        var chromium = Require("chromium");
        (await Run("generate", "--assets", "150", "--periods", "30", "--out", _scratch["data"])).Succeeded();
        foreach (var path in Directory.GetFiles(_scratch["data"]))
        {
            File.WriteAllText(path, File.ReadAllText(path).Replace(",S0", $",{Hostile}", StringComparison.Ordinal));
        }

        string[] quiet = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
        _browser = await Puppeteer.LaunchAsync(new LaunchOptions { ExecutablePath = chromium, Headless = true, UserDataDir = _scratch["profile"], Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet });
    }

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _scratch.Dispose();
        Assert.Empty(_complaints);
    }

    [Fact]
    public async Task AReaderCanPickAndSortAndFindsTheSummarysFigures()
    {
        var page = await Open($"name: \"{Hostile}\"\nsettings: {{alpha_noise: 0.3}}\nsweep:\n  lambda: [1, 5, 25]\n  \"{Hostile}\": [{{min_names: 30, max_names: 40}}, {{min_names: 50, max_names: 70}}]\nseeds: 2", 0);
        var (summary, configurations) = (Rows(_scratch["out/summary.csv"]), Rows(_scratch["out/configurations.csv"]));
        Assert.Equal([Hostile], await Texts(page, "h1"));
        Assert.Contains(Percent(configurations.Single(row => row["rank"] == "1"), "net_excess_return_mean").TrimStart('-'), (await Texts(page, "#headline"))[0], StringComparison.Ordinal);

        var fourth = configurations.Single(row => row["rank"] == "4");
        await page.SelectAsync("#picker", $"{fourth.Number("configuration") - 1}");
        await page.SelectAsync("#seed", "2");
        var scenario = summary.Single(row => row["configuration"] == fourth["configuration"] && row["seed"] == "2");
        foreach (var kind in new[] { "gross", "net" })
        {
            Assert.Equal(
                [Percent(scenario, $"{kind}_cumulative_return"), Percent(scenario, $"{kind}_annual_return"), Percent(scenario, $"{kind}_excess_return"), Percent(scenario, $"{kind}_tracking_error"),
                    Fixed(scenario.Number($"{kind}_information_ratio")), Fixed(scenario.Number($"{kind}_sharpe")), Percent(scenario, $"{kind}_max_drawdown")],
                await Texts(page, $"#{kind} td:nth-child(2)"));
        }

        var column = 1 + Array.IndexOf(await Texts(page, "#ranking th"), "Turnover a period");
        var turnovers = configurations.OrderByDescending(row => row.Number("mean_turnover_mean")).Select(row => Percent(row, "mean_turnover_mean")).ToList();
        await page.ClickAsync($"#ranking th:nth-child({column}) button");
        Assert.Equal(turnovers, await Texts(page, $"#ranking td:nth-child({column})"));
        await page.ClickAsync($"#ranking th:nth-child({column}) button");
        Assert.Equal(Enumerable.Reverse(turnovers), await Texts(page, $"#ranking td:nth-child({column})"));

        await page.SelectAsync("#heat-x", "1");
        await page.HoverAsync("#heat");
        Assert.StartsWith(Hostile, (await Texts(page, "#holdings span"))[0], StringComparison.Ordinal);
        Assert.Equal((17, 0), ((await Texts(page, ".chart canvas")).Length, (await Texts(page, "img")).Length));
    }

    [Fact]
    public async Task ACommitteeSeesTheDataTheCostsAndTheYearsOnAnyWidthOfPage()
    {
        var page = await Open(
            "settings: {alpha_noise: 0.3, min_tracking_error: off, trading_cost: 0.002}\nhold_out: 2008-06-01\n"
            + "sweep: {lambda: [1, 5, 25], alpha_shuffle: [false, true]}\nseeds: 3",
            0);
        Assert.StartsWith("data, a generated market", (await Texts(page, "#data-sets"))[0], StringComparison.Ordinal);
        Assert.StartsWith("0.2% of all that is bought or sold", (await Texts(page, "#assumed"))[0], StringComparison.Ordinal);
        Assert.Equal(["1", "2", "3", "placebo", "placebo", "placebo"], await Texts(page, "#ranking td:first-child"));
        Assert.Equal(["Median of 3"], await Texts(page, "#seed option:checked"));

        var best = Rows(_scratch["out/configurations.csv"]).Single(row => row["rank"] == "1")["configuration"];
        var seeds = Rows(_scratch["out/summary.csv"]).Where(row => row["configuration"] == best).Select(row => row["scenario"]);
        var periods = Rows(_scratch["out/periods.csv"]).ToLookup(row => row["scenario"]);
        var firstYears =
            seeds.Select(seed => periods[seed].Take(12).Aggregate(1.0, (value, row) => value * (1 + row.Number("net_return"))) - 1);
        Assert.Equal(["2007", "12", Fixed(100 * firstYears.Order().ElementAt(1)) + "%"], (await Texts(page, "#years td"))[..3]);

        await page.ClickAsync("#overlay-keys button");
        Assert.Equal(2, (await Texts(page, "#overlay-keys button")).Length);

        await page.SetViewportAsync(new ViewPortOptions { Width = 380, Height = 800 });
        await page.WaitForExpressionAsync("document.documentElement.scrollWidth <= 380");
        Assert.Equal(680, await page.EvaluateExpressionAsync<int>(
            "dispatchEvent(new Event('beforeprint')), document.querySelector('#overlay canvas').clientWidth"));
    }

    [Fact]
    public async Task APeriodThatTradesAfterTheHoldOutIsHeldOutInTheYears()
    {
        var universe = _scratch["data/universe.csv"];
        File.WriteAllLines(universe, File.ReadAllLines(universe).Select((line, row) => $"{line},{(row == 0 ? "days_to_trade" : "7")}"));
        var page = await Open("hold_out: 2007-12-05", 0);
        Assert.Equal(["2007", "2007, held out"], (await Texts(page, "#years td:first-child"))[..2]);
        Assert.Equal(["11", "1"], (await Texts(page, "#years td:nth-child(2)"))[..2]);
    }

    [Theory]
    [InlineData("relax", 0, "relaxed")]
    [InlineData("fail", 1, "failed")]
    public async Task OneScenarioShowsItsFallbacksWithTheirReasons(string policy, int exitCode, string status)
    {
        var page = await Open($"settings: {{max_active_weight: 0.002, on_infeasible: {policy}}}", exitCode);
        var first = await Texts(page, "#incidents tbody tr:first-child td");
        Assert.Equal(("2007-01-03", status), (first[2], first[3]));
        Assert.Contains("max_active_weight 0.002", first[4], StringComparison.Ordinal);
        Assert.Single(await Texts(page, "#sweep[hidden]"));
    }

    private static string Fixed(double value) => (Math.Round(value, 2) + 0.0).ToString("F2", CultureInfo.InvariantCulture);

    private static string Percent(Dictionary<string, string> row, string column) => Fixed(100 * row.Number(column)) + "%";

    private static Task<string[]> Texts(IPage page, string selector) => page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(node => node.textContent)", selector);

    private async Task<IPage> Open(string study, int exitCode)
    {
        Assert.Equal(exitCode, (await Run("run", _scratch.Write("study.yaml", study), "--data", _scratch["data"], "--state", _scratch["state"], "--out", _scratch["out"])).ExitCode);
        var (page, url) = (await _browser.NewPageAsync(), new Uri(_scratch["out/report.html"]).AbsoluteUri);
        page.Console += (_, entry) => _complaints.Add(entry.Message.Text);
        page.PageError += (_, error) => _complaints.Add(error.Message);
        page.Request += (_, sent) => _complaints.AddRange(sent.Request.Url == url || sent.Request.Url.StartsWith("data:", StringComparison.Ordinal) ? [] : [sent.Request.Url]);
        await page.SetViewportAsync(new ViewPortOptions { Width = 1300, Height = 900 });
        await page.GoToAsync(url);
        return page;
    }
}
