using System.Text.RegularExpressions;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

/// <summary>Losses, failures and broken limits come first in the report.</summary>
[Collection(nameof(Alone))]
public sealed class BadNewsReportTests : ReportBrowser
{
    private const string Sweep = "sweep: {lambda: [1, 5, 25]}";
    private const string Loose = "max_sector_active: off, max_size_active: off, max_beta_active: off";

    private static readonly string HoldOut = $"hold_out: {Date(26)}";

    [Fact]
    public async Task AWinnerThatHeldUpGetsOneSentenceTheFiguresAndAChart()
    {
        using var bench = await CreateSkilled(periods: 40);
        var results = await bench.Run("", $"data: data\n{HoldOut}\n{Sweep}");
        await Open(results.Folder);
        Assert.Matches(@"^Held up: ([^.]|\.\d)+\.$", await TextOf("#headline"));
        Assert.Equal("green", await VerdictColour());
        Assert.Equal(Percent(results.Record["held_out"]!["net_excess_return"]), (await KeyFigures())["Held-out excess return"]);
        Assert.Contains("chance gives 67%", await TextOf("#figures"), StringComparison.Ordinal);
        await AssertOnTheFirstScreen("lead");
        Assert.Equal([Date(26), Date(40)], await OfChart<string[]>("lead", "series.at(-1).markArea.data[0].map(edge => edge.xAxis)"));
        Assert.Empty(await Texts("#reasons li"));
        await Page.ClickAsync("#method summary");
        Assert.NotEmpty(await Texts("#reasons li"));

        var later = results["periods"].Where(row => NumberOf(row) >= 26).ToLookup(row => row["scenario"]);
        double Annual(string scenario, string column) => Math.Exp(13 * later[scenario].Average(row => Math.Log(1 + row.Number(column))));
        Assert.Equal(
            results["summary"].Select(row =>
                Text.Percent(Annual(row["scenario"], "net_return") - Annual(row["scenario"], "benchmark_return"))),
            (await Table("ranking")).OrderBy(row => row.Number("lambda")).Select(row => row["Held-out excess return"]));
    }

    [Fact]
    public async Task AHeldOutLossIsTheHeadlineAndSetsTheColour()
    {
        using var bench = await CreateSkilled(periods: 40);
        bench.CopyWith("turned", "alpha", row => $"{row.Number("alpha") * (NumberOf(row) < 26 ? 1 : -1)}");
        var results = await bench.Run("", $"data: turned\n{HoldOut}\n{Sweep}");
        await Open(results.Folder);
        var (loss, headline) = (Percent(results.Record["held_out"]!["net_excess_return"]), await TextOf("#headline"));
        Assert.StartsWith($"Did not hold: in the 14 held-out periods the winner trailed its benchmark by {loss[1..]}", headline,
            StringComparison.Ordinal);
        Assert.Equal(("red", loss), (await VerdictColour(), (await Texts("#figures b"))[0]));
        Assert.StartsWith(headline, results.Outcome.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AFailureAfterTheHoldOutComesFirstWithItsDateAndReason()
    {
        using var bench = await CreateSkilled(periods: 40);
        bench.CopyWith("capped", "cap", row => NumberOf(row) < 30 ? "1" : "0.001");
        await Open((await bench.Try("max_weight: cap, on_infeasible: fail", $"data: capped\n{HoldOut}\n{Sweep}")).Folder);
        Assert.Matches($"^Did not hold: on {Date(30)}, .* failed .*no portfolio meets max_weight cap", await TextOf("#headline"));
        Assert.Equal("red", await VerdictColour());
        Assert.Equal(
            [Date(30)], await OfChart<string[]>("lead", "series.find(each => each.name === 'Failed').data.map(point => point[0])"));
        Assert.All(await Table("ranking"), row => Assert.Equal($"failed on {Date(30)}", row["Held-out excess return"]));
    }

    [Fact]
    public async Task FailedConfigurationsAreWarnedOfAndHaveTheirRows()
    {
        using var bench = await CreateSkilled();
        bench.Copy("capped", (table, row) =>
            table != "universe" || (row.TryAdd("a", "0.01") && row.TryAdd("b", "0.02") && row.TryAdd("c", "0.03")));
        var results = await bench.Try("on_infeasible: fail", "data: capped\nsweep: {lambda: [1, 5], max_weight: [a, b, c, off]}");
        await Open(results.Folder);
        Assert.Contains("6 of 8 configurations failed", await TextOf("#headline"), StringComparison.Ordinal);
        Assert.Matches($"^6 of the 8 configurations failed.* on {Date(0)}: .*max_weight a", (await Texts("#cautions li"))[0]);
        await AssertOnTheFirstScreen("cautions");
        Assert.Equal("amber", await VerdictColour());
        Assert.Equal(["1", "2", "failed", "failed", "failed", "failed", "failed", "failed"], await Texts("#ranking td:first-child"));
        await Page.ClickAsync("#ranking tbody tr:last-child");
        Assert.Matches($"^It failed on {Date(0)}. .*max_weight c", await TextOf("#failures li"));
        Assert.Empty(await Texts("#performance, #growth"));
    }

    [Fact]
    public async Task ARowThatRanksLowForItsFailedSeedsSaysSo()
    {
        using var bench = await CreateSkilled();
        bench.CopyWith("thinned", "cap", row => NumberOf(row) >= 20 && string.CompareOrdinal(row["asset"], "S0000012") > 0 ? "0" : "1");
        var results = await bench.Try(
            $"{Loose}, drop_assets: 0.3, on_infeasible: fail", "data: thinned\nseeds: 4\nsweep: {g: [{max_weight: cap}, {lambda: 0.01}]}");
        await Open(results.Folder);
        var (failing, ranking) = (results["configurations"][0], await Table("ranking"));
        Assert.True(failing.Number("net_excess_return_mean") > results["configurations"][1].Number("net_excess_return_mean"));
        Assert.Equal(["", $"{failing["failed_seeds"]} of 4 seeds failed"], ranking.Select(row => row["Failures"]));
        Assert.Equal(Percent(failing, "net_excess_return_mean"), ranking[1]["Net excess return"]);
        Assert.Contains("ranks below all without", await TextOf("#ranking-note"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task BrokenLimitsAreCountedMeasuredAndMarked()
    {
        using var bench = await CreateSkilled(periods: 40);
        var results = await bench.Run("max_turnover: 0.002, max_weight: 0.08");
        await Open(results.Folder);
        var relaxed = results["periods"].FindAll(row => row["status"] == "relaxed");
        var overTurnover = relaxed.FindAll(row => row.Number("turnover") > 0.002 + 1e-6);
        double[] distances = [.. overTurnover.Select(row => row.Number("turnover") - 0.002)];
        string[] expected = ["max_turnover", $"{distances.Length}", TwoDigits(distances.Average()), TwoDigits(distances.Max())];
        var breaches = await Table("breaches");
        Assert.Equal(expected, breaches.Single(row => row["Limit"] == "max_turnover").Values);
        Assert.Equal(relaxed.Sum(row => Regex.Count(row["note"], " against ")), breaches.Sum(row => row.Number("Rebalances")));
        Assert.Matches(
            $"in {relaxed.Count} of its 40 rebalances.*max_turnover in {expected[1]} .by {expected[2]} on average, and {expected[3]} at most",
            await TextOf("#cautions li"));

        const string Marked = "series.find(each => each.name === 'Limit broken').data.map(point => point[0])";
        Assert.Equal(relaxed.Select(row => row["date"]), await OfChart<string[]>("lead", Marked));
        Assert.Equal(overTurnover.Select(row => row["date"]), await OfChart<string[]>("turnover", Marked));
        Assert.Empty(await Texts("#incidents td"));

        static string TwoDigits(double value) => Text.Of(Text.Round(value, 2));
    }
}
