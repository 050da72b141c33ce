using Portfolio.Tests.Support;
using PuppeteerSharp;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Dashboard;

[Collection(nameof(Alone))]
public sealed class DashboardPageTests : ReportBrowser
{
    private const string Hostile = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task ASweepFillsInASiloDiesItsReportOpensAndItIsCompared()
    {
        Require("redis-server");
        using var cluster = new LocalCluster(Scratch.Root);
        await cluster.StartRedis();
        var silos = await Task.WhenAll(cluster.StartSilo(), cluster.StartSilo());
        using var dashboard = await DashboardProcess.Start(["--cluster", cluster.Address]);
        await Open(dashboard.Address.AbsoluteUri, url => url.StartsWith(dashboard.Address.AbsoluteUri, StringComparison.Ordinal));
        await UntilText("#no-studies", "portfolio run");
        await UntilText("#pulse", "2 silos");

        // So many seeds that it is still running when it is cancelled, however fast the machine.
        var endless = await Submit(
            $"name: '{Hostile}'\nowner: ada\nsweep: {{lambda: {{from: 1, to: 9, steps: 300}}, max_names: [60, 70]}}\nseeds: 9");
        await UntilText("#running", "Leading on");
        Assert.Equal([Hostile], await Texts("#running h3"));
        await Page.FocusAsync("#running h3 a");
        await Task.WhenAll(Page.WaitForNavigationAsync(), Page.Keyboard.PressAsync("Enter"));
        await UntilText("#ranking", "lambda=");
        var ranked = (await Table("ranking")).Count;
        await Until(async () => (await Table("ranking")).Count > ranked || ranked == 25, "the ranking to grow");
        await Page.WaitForSelectorAsync("#heat canvas");
        Assert.NotEqual(0, await OfChart<int>("heat", "series[0].data.length"));

        silos[1].Signal("KILL");
        await UntilText("#silo-news", "died at about");
        (await Run("cancel", endless, "--cluster", cluster.Address)).Succeeded();
        await UntilText("#study-head", "Cancelled");
        await AssertFitsAPhoneInTheDark();

        var (first, second) =
            (await Submit("name: first\nsweep: {lambda: [1, 5]}"), await Submit("name: second\nsweep: {lambda: [5, 25]}"));
        await Page.GoToAsync($"{dashboard.Address}studies/{first}/report");
        var verdict = (await dashboard.Json($"api/studies/{first}", study => study["verdict"] is not null))["verdict"]!;
        const string Headline = "document.getElementById('report').contentDocument?.getElementById('headline')?.textContent ?? ''";
        await Until(async () => await Page.EvaluateExpressionAsync<string>(Headline) == (string?)verdict["headline"], "the final report");

        await dashboard.Json($"api/studies/{second}", study => (string?)study["state"] == "finished");
        await Page.GoToAsync($"{dashboard.Address}compare?a={first}&b={second}");
        await UntilText("#differences", "lambda");
        Assert.Contains(await Table("differences"), row => (row["Name"], row["A"], row["B"]) == ("lambda", "[1, 5]", "[5, 25]"));
        Assert.Equal(["A", "B"], await OfChart<string[]>("curves", "series.map(each => each.name)"));
        await AssertFitsAPhoneInTheDark();

        await Page.GoToAsync($"{dashboard.Address}?owner=ada");
        await UntilText("#studies", Hostile);
        Assert.Equal("ada", Assert.Single(await Table("studies"))["Owner"]);
        await AssertFitsAPhoneInTheDark();

        await Page.GoToAsync($"{dashboard.Address}cluster");
        await UntilText("#silos", "Died");
        Assert.Equal(["Up", "Died"], (await Table("silos")).Select(row => row["State"]));
        await AssertFitsAPhoneInTheDark();
        cluster.Redis.Signal("KILL");
        await UntilText("#trouble", "check that Redis and a silo are running");
        Assert.DoesNotContain(LocalCluster.Password, await Page.GetContentAsync(), StringComparison.Ordinal);

        async Task<string> Submit(string keys)
        {
            var file = Scratch.Write("study.yaml", $"settings: {{alpha_noise: 0.2}}\n{keys}");
            return (await Run("run", file, "--detach", "--cluster", cluster.Address)).Succeeded().Out.Trim();
        }
    }

    private Task UntilText(string selector, string part) => Until(
        async () => await Texts(selector) is [var text] && text.Contains(part, StringComparison.Ordinal), $"'{part}' in {selector}");

    private async Task AssertFitsAPhoneInTheDark()
    {
        await Page.EmulateMediaFeaturesAsync([new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = "dark" }]);
        await Page.SetViewportAsync(new ViewPortOptions { Width = 400, Height = 800 });
        Assert.InRange(await Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 1, 400);
        Assert.Equal("rgb(16, 21, 28)", await Page.EvaluateExpressionAsync<string>("getComputedStyle(document.body).backgroundColor"));
        await Page.SetViewportAsync(new ViewPortOptions { Width = 1280, Height = 800 });
    }
}
