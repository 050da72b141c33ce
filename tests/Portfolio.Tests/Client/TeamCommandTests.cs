using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class TeamCommandTests
{
    private const string Sweep = "data: data\nsweep: {lambda: [1, 5, 25]}\nseeds: 3";
    private const string Noise = "alpha_noise: 0.5";

    [Fact]
    public async Task WhoAndWhyChangeNoIdOrFileAndFindTheStudy()
    {
        using var bench = await Create(periods: 4);
        var plain = await bench.Run(Noise, $"{Sweep}\nname: one\nowner: ada");
        var described = await bench.Run(Noise, $"{Sweep}\nname: one\nowner: '=Bo'\ndescription: why\ntags: [a, b]\npriority: high");
        Commands.AssertSameResults(plain.Folder, described.Folder);
        await bench.Run("", "data: data\nname: two\nowner: cy\ntags: [b]\nproject: p");
        await bench.Run("lambda: 2", "data: data\nname: two");
        var status = await bench.Json("status", "one");
        Assert.Equal(["=Bo", "why", "high"], ((string[])["owner", "description", "priority"]).Select(key => (string?)status[key]));
        Assert.Equal(["one"], await Names("--owner", "=bo"));
        Assert.Equal(["one", "two"], await Names("--tag", "b"));
        Assert.Equal(["one"], await Names("--tag", "b", "--tag", "a"));
        Assert.Equal(["two"], await Names("--project", "p", "--status", "finished"));
        Assert.Empty(await Names("--status", "running"));
        (await bench.Do("status", "two")).FailedWith(2, "could be");
        (await bench.Try("", "data: data\npriority: urgent")).Outcome.FailedWith(2, "priority", "low");

        async Task<IEnumerable<string?>> Names(params string[] filter) =>
            (await bench.Json(["list", .. filter])).AsArray().Select(study => (string?)study!["name"]);
    }

    [Theory]
    [InlineData("net_excess_return", "")]
    [InlineData("net_information_ratio", "hold_out: 2007-11-07")]
    [InlineData("net_sharpe", "stress: {dear: {trading_cost: 0.5}}")]
    public async Task TheLeaderOfAFinishedStudyIsItsWinner(string rankBy, string more)
    {
        using var bench = await Create(periods: 16);
        var results = await bench.Run(Noise, $"{Sweep}\nname: s\nrank_by: {rankBy}\n{more}");
        var (winner, leader) = (results["configurations"].Single(row => row["rank"] == "1"), (await bench.Json("status", "s"))["leader"]!);
        Assert.Equal((winner["configuration"], 3), ($"{leader["configuration"]}", (int)leader["seeds"]!));
        Assert.Equal(winner.Number($"{rankBy}_mean"), (double)leader["value"]!, 1e-12);
    }

    [Fact]
    public async Task WhatShowPrintsIsTheSameStudyAndResumeNeedsNoFile()
    {
        using var bench = await Create(periods: 4);
        var results = await bench.Run(Noise, $"{Sweep}\nname: s\nproject: 'a: b'\ntags: ['#x']\nstress: {{dear: {{trading_cost: 0.02}}}}");
        var shown = bench.Scratch.Write("elsewhere/shown.yaml", (await bench.Do("show", "s")).Succeeded().Out);
        (await bench.Do("run", shown, "--weights", "--out", bench.Scratch["again"])).Succeeded();
        Commands.AssertSameResults(results.Folder, bench.Scratch["again"]);
        Directory.Delete(bench.Scratch["data"], recursive: true);
        (await bench.Do("resume", "s", "--weights", "--out", bench.Scratch["resumed"])).Succeeded();
        Commands.AssertSameResults(results.Folder, bench.Scratch["resumed"]);
    }

    [Fact]
    public async Task CompareGivesOnlyWhatDiffers()
    {
        using var bench = await Create(periods: 4);
        await bench.Run("lambda: 1", "data: data\nname: a");
        await bench.Run("lambda: 1", "data: data\nname: twin");
        var other = await bench.Run("lambda: 50", "data: data\nname: b");
        Assert.Empty(await Differences("twin"));
        var differences = await Differences("b");
        Assert.Equal(["lambda"], differences.Where(each => (string?)each!["part"] != "results").Select(each => (string?)each!["name"]));
        var earned = differences.Single(each => ((string)each!["name"]!).Contains("net_excess_return", StringComparison.Ordinal))!;
        Assert.Equal(other["summary"][0].Number("net_excess_return"), (double)earned["b"]!, 1e-12);

        async Task<JsonArray> Differences(string name) => (await bench.Json("compare", "a", name))["differences"]!.AsArray();
    }
}
