using System.Text.RegularExpressions;
using Portfolio.Core;
using Portfolio.Tests.Support;
using PuppeteerSharp;

namespace Portfolio.Tests.Client;

/// <summary>The report on paper, by keyboard, on a phone, and without sight of its charts.</summary>
[Collection(nameof(Alone))]
public sealed class ReportUseTests : ReportBrowser
{
    private const string Wide = """
        data: data
        rank_by: net_sharpe
        hold_out: 2008-06-01
        seeds: 2
        sweep:
          lambda: [1, 5, 25]
          turnover_penalty: [0.001, 0.005]
          alpha_half_life: [off, 3]
          mandate: [{}, {max_short: 0.3, max_short_weight: 0.02, borrow_cost: 0.01, cost_aversion: 2}]
        """;

    [Fact]
    public async Task PaperHasEveryRowOfTheRankingWithTheFigureThatItIsRankedBy()
    {
        var reader = Commands.Require("pdftotext");
        var ranked = (await OpenWide())["configurations"].OrderBy(row => row.Number("rank")).ToList();
        Assert.Equal(20, (await Table("ranking")).Count);
        await Page.PdfAsync(Scratch["report.pdf"], new PdfOptions { Format = PuppeteerSharp.Media.PaperFormat.A4 });
        using var paper = new ChildProcess([reader, "-layout", Scratch["report.pdf"], "-"]);
        Assert.Equal(0, await paper.Finish());
        Assert.Equal(24, ranked.Count);
        Assert.All(ranked, row =>
        {
            var figures = $"{Text.Fixed(row.Number("net_sharpe_mean"))} +{Percent(row, "net_excess_return_mean")}";
            Assert.Matches(new Regex($@"^\s*{row["rank"]} .* {figures}", RegexOptions.Multiline), paper.Out);
        });
        Assert.Contains("A p-value is how often luck", paper.Out, StringComparison.Ordinal);
        Assert.Equal(20, (await Table("ranking")).Count);
    }

    [Fact]
    public async Task TheRankingCanBeSortedPagedAndOpenedByKeyboard()
    {
        await OpenWide();
        await TabTo("#ranking th:nth-child(2) button");
        await Page.Keyboard.PressAsync("Enter");
        await Page.Keyboard.PressAsync("Enter");
        Assert.True(await HasFocus("#ranking th:nth-child(2)[aria-sort=descending] button"));
        Assert.Equal("25", (await Table("ranking"))[0]["lambda"]);

        await TabTo("#ranking-pages button:nth-child(2)");
        await Page.Keyboard.PressAsync("Enter");
        Assert.True(await HasFocus("#ranking-pages button:nth-child(2)"));
        var last = (await Table("ranking"))[3];

        await TabTo("#ranking tr:nth-child(4) td button");
        await Page.Keyboard.PressAsync("Enter");
        Assert.True(await HasFocus("#configuration-title"));
        Assert.Equal(last["Net excess return"], await Page.EvaluateExpressionAsync<string>("percent(picked.means.net_excess_return)"));
        Assert.StartsWith($"Tear sheet: lambda=1, turnover_penalty={last["turnover_penalty"]}", await TextOf("#configuration-title"),
            StringComparison.Ordinal);
        await Page.Keyboard.PressAsync("Tab");
        await Page.Keyboard.PressAsync("Enter");
        Assert.True(await HasFocus("#ranking tr:nth-child(4) td button"));
    }

    [Theory]
    [InlineData(400)]
    [InlineData(1280)]
    public async Task At400PixelsNoFigureIsCutOrBroken(int firstWidth)
    {
        await OpenWide(firstWidth);
        await Page.SetViewportAsync(new ViewPortOptions { Width = 400, Height = 800 });
        await Page.WaitForExpressionAsync("document.documentElement.scrollWidth <= 400");
        var cut = await Page.EvaluateExpressionAsync<string[]>("""
            (() => {
              const [texts, cut] = [document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT), []];
              while (texts.nextNode()) {
                const [text, range] = [texts.currentNode, document.createRange()];
                const frame = (text.parentElement.closest(".chart") ?? document.documentElement).getBoundingClientRect();
                for (const figure of text.data.matchAll(/-?\d[\d.-]*%|\d{4}-\d\d-\d\d|-?\d+\.\d+/g)) {
                  range.setStart(text, figure.index);
                  range.setEnd(text, figure.index + figure[0].length);
                  const boxes = [...range.getClientRects()];
                  if (boxes.length > 1 || boxes.some(box => box.left < frame.left - 1 || box.right > frame.right + 1)) {
                    cut.push(figure[0] + " in " + text.data);
                  }
                }
              }
              return cut;
            })()
            """);
        Assert.Empty(cut);
        Assert.Superset(
            new HashSet<string> { "Sharpe ratio", "Held-out excess return", "mandate" }, (await Table("ranking"))[0].Keys.ToHashSet());
    }

    [Fact]
    public async Task EveryChartHasWordsAndNoPointIsNameless()
    {
        await OpenWide();
        var words = await Page.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('.chart')].filter(chart => chart.checkVisibility()).map(chart => `${chart.role} ${chart.ariaLabel}`)");
        Assert.True(words.Length > 20);
        Assert.All(words, text => Assert.Matches(@"^img \w.+\. .*\d", text));
        Assert.All(words, text => Assert.DoesNotMatch(@"undefined|NaN|null|\{\}", text));
        Assert.Contains("base case", await Texts("#effects text"));
        Assert.DoesNotContain(await Texts("#headline, #ranking, .chart, #picker"), text => text.Contains("{}", StringComparison.Ordinal));
    }

    [Fact]
    public async Task ChartsKeepTheWinnersLabelWhereOthersMustGo()
    {
        using var bench = await StudyBench.Create(skill: "0.5");
        var results = await bench.Run("",
            "data: data\nsweep: {lambda: {from: 0.0111, to: 0.333, steps: 24, scale: log}, alpha_lag: [0, 1]}");
        await Open(results.Folder, width: 400);
        var winners = (await Table("ranking"))[0]["lambda"];
        var labels = await Texts("#effects figure:first-child text");
        Assert.Superset(new HashSet<string> { winners, "Winner" }, labels.ToHashSet());
        Assert.True(labels.Length < 24);
        Assert.Contains(winners, await Texts("#heat text"));
        Assert.Contains("Winner", await Texts("#scatter text"));
    }

    private async Task<Results> OpenWide(int width = 1280)
    {
        using var bench = await StudyBench.Create(periods: 30);
        var results = await bench.Run("alpha_noise: 0.3", Wide);
        Directory.Move(results.Folder, Scratch["out"]);
        await Open(Scratch["out"], width);
        return results with { Folder = Scratch["out"] };
    }

    private Task<bool> HasFocus(string selector) =>
        Page.EvaluateFunctionAsync<bool>("selector => document.activeElement.matches(selector)", selector);

    private async Task TabTo(string selector)
    {
        for (var presses = 0; !await HasFocus(selector); presses++)
        {
            Assert.True(presses < 100, $"{selector} cannot be reached.");
            await Page.Keyboard.PressAsync("Tab");
        }
    }
}
