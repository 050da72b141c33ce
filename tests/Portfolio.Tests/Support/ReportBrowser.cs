using System.Text.Json.Nodes;
using Portfolio.Core;
using PuppeteerSharp;

namespace Portfolio.Tests.Support;

/// <summary>A test that opens reports in headless Chromium. It fails if a page logs anything, or loads anything but itself.</summary>
public abstract class ReportBrowser : IAsyncLifetime
{
    private static readonly string[] Quiet =
        ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
            "--disable-sync"];

    private readonly List<string> _complaints = [];
    private IBrowser? _browser;

    private protected Scratch Scratch { get; } = new();

    private protected IPage Page { get; private set; } = null!;

    public async ValueTask InitializeAsync() => _browser = await Puppeteer.LaunchAsync(new LaunchOptions
    {
        ExecutablePath = Commands.Require("chromium"),
        Headless = true,
        UserDataDir = Scratch["profile"],
        Args = Environment.IsPrivilegedProcess ? [.. Quiet, "--no-sandbox"] : Quiet,
    });

    public async ValueTask DisposeAsync()
    {
        if (_browser is not null)
        {
            await _browser.DisposeAsync();
        }

        Scratch.Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(_complaints);
    }

    private protected static string Percent(Dictionary<string, string> row, string column) => Text.Percent(row.Number(column));

    private protected static string Percent(JsonNode? share) => Text.Percent((double)share!);

    private protected async Task Open(string folder, int width = 1280)
    {
        var url = new Uri(Path.Combine(folder, "report.html")).AbsoluteUri;
        await Open(url, isOwn: other => other == url, width);
    }

    private protected async Task Open(string url, Func<string, bool> isOwn, int width = 1280)
    {
        Page = await _browser!.NewPageAsync();
        Page.Console += (_, entry) =>
        {
            // The browser logs a dashboard's answer that its cluster is down.
            if (!entry.Message.Text.Contains("status of 503", StringComparison.Ordinal))
            {
                _complaints.Add(entry.Message.Text);
            }
        };
        Page.PageError += (_, error) => _complaints.Add(error.Message);
        Page.Request += (_, sent) =>
        {
            if (!isOwn(sent.Request.Url) && !sent.Request.Url.StartsWith("data:", StringComparison.Ordinal))
            {
                _complaints.Add(sent.Request.Url);
            }
        };
        await Page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 800 });
        await Page.GoToAsync(url);
    }

    /// <summary>Of the elements that a reader can see.</summary>
    private protected Task<string[]> Texts(string selector) => Page.EvaluateFunctionAsync<string[]>(
        "selector => [...document.querySelectorAll(selector)].filter(node => node.checkVisibility()).map(node => node.textContent)", selector);

    private protected async Task<string> TextOf(string selector) => Assert.Single(await Texts(selector));

    /// <summary>A table's visible cells, by the titles of their columns.</summary>
    private protected Task<List<Dictionary<string, string>>> Table(string id) =>
        Page.EvaluateFunctionAsync<List<Dictionary<string, string>>>(
        """
        id => [...document.getElementById(id).tBodies[0].rows].map(row =>
          Object.fromEntries([...row.cells].filter(cell => cell.checkVisibility()).map(cell => [cell.dataset.title, cell.textContent])))
        """,
        id);

    /// <summary>The first screen's figures, by their titles.</summary>
    private protected Task<Dictionary<string, string>> KeyFigures() => Page.EvaluateExpressionAsync<Dictionary<string, string>>(
        "Object.fromEntries([...document.querySelectorAll('#figures > div')].map(tile => [tile.firstChild.data, tile.children[0].textContent]))");

    /// <summary>An expression on the series that a chart was drawn with.</summary>
    private protected Task<T> OfChart<T>(string id, string expression) =>
        Page.EvaluateExpressionAsync<T>($"(series => {expression})(echarts.getInstanceByDom(document.getElementById('{id}')).getOption().series)");

    /// <summary>Red, amber or green, as painted.</summary>
    private protected async Task<string> VerdictColour() =>
        await Page.EvaluateExpressionAsync<string>("getComputedStyle(document.getElementById('verdict')).borderLeftColor") switch
        {
            "rgb(179, 38, 30)" => "red",
            "rgb(148, 88, 10)" => "amber",
            "rgb(27, 122, 75)" => "green",
            var other => other,
        };

    private protected async Task AssertOnTheFirstScreen(string id) => Assert.InRange(
        await Page.EvaluateExpressionAsync<double>($"document.getElementById('{id}').getBoundingClientRect().bottom"), 1, 800);
}
