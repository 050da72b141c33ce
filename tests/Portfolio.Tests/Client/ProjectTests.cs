using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.StudyBench;

namespace Portfolio.Tests.Client;

public sealed class ProjectTests
{
    private const string Noise = "alpha_noise: 0.5";
    private static readonly string InProject = $"data: data\nproject: p\nhold_out: {Date(30)}";

    [Theory]
    [InlineData("net_excess_return")]
    [InlineData("net_sharpe")]
    public async Task ThePooledVerdictIsThatOfOneStudyBeforeAndAfterItsMembersAreDeleted(string rankBy)
    {
        Suite.OnlyIfFull();
        using var bench = await Create(periods: 36);
        var common = $"{InProject}\nrank_by: {rankBy}";
        string[] parts =
        [
            "sweep: {lambda: [1, 5]}\nseeds: 2\nstress: {dear: {trading_cost: 0.02}}",
            "sweep: {lambda: [5, 25]}\nseeds: [2, 3]",
            "sweep: {lambda: [25, 1]}\nseeds: [1, 3]",
        ];
        var ids = new List<string>();
        foreach (var part in parts)
        {
            ids.Add((string)(await bench.Run(Noise, $"{common}\n{part}")).Record["id"]!);
        }

        var alone = common.Replace("project: p", "project: q", StringComparison.Ordinal);
        var whole = (await bench.Run(Noise, $"{alone}\nsweep: {{lambda: [1, 5, 25]}}\nseeds: 3")).Record;
        await AssertPooledIs(whole);
        Assert.DoesNotContain("base case", (await bench.Do("verdict", "--project", "p")).Out, StringComparison.Ordinal);
        var status = await bench.Json("status", ids[0]);
        Assert.Equal((2, 3), ((int)status["verdict"]!["trials"]!, (int)status["project_verdict"]!["trials"]!));
        Assert.Equal((double)whole["p_value"]!, (double)status["project_verdict"]!["p_value"]!);
        foreach (var id in ids.Append((string)whole["id"]!))
        {
            (await bench.Do("delete", id)).Succeeded();
            await AssertPooledIs(whole);
        }

        Assert.Empty((await bench.Json("list")).AsArray());
        (await bench.Do("delete", "--project", "p")).Succeeded();
        (await bench.Do("verdict", "--project", "p")).FailedWith(2, "no project 'p'");

        async Task AssertPooledIs(JsonNode expected)
        {
            var pooled = await bench.Json("verdict", "--project", "p");
            Assert.Empty(expected.AsObject().Select(pair => pair.Key).Except(pooled.AsObject().Select(pair => pair.Key)));
            Assert.NotNull(expected["p_value"]);
            Assert.All(
                ["trials", "p_value", "probability_of_overfitting", "outcome", "scenarios", "walk_forward", "held_out"],
                key => Assert.Equal(expected.AsObject().First(pair => pair.Key == key).Value?.ToJsonString(), pooled[key]?.ToJsonString()));
        }
    }

    [Fact]
    public async Task OtherDataOrHoldingsMakeAnotherTrialAndAColumnOfAnotherConfigurationDoesNot()
    {
        using var bench = await Create(periods: 32);
        bench.CopyWith("rich", "cap", _ => "0.3");
        bench.CopyWith("other", "alpha", row => Text.Of(-row.Number("alpha")));
        bench.Scratch.Write("held.csv", $"asset,weight\n{bench.Table("returns")[0]["asset"]},1\n");
        (string Keys, int Trials)[] steps =
        [
            ("data: data", 1), ("data: rich\nsweep: {max_weight: [off, cap]}", 2), ("data: other", 3),
            ("data: data\nholdings: held.csv", 4), ("data: data\nname: again\nseeds: 3", 4),
        ];
        foreach (var (keys, trials) in steps)
        {
            await bench.Run("", $"project: p\n{keys}");
            Assert.Equal(trials, (int)(await bench.Json("verdict", "--project", "p"))["trials"]!);
        }
    }

    [Fact]
    public async Task TheFirstStudyFixesTheTermsAndARevealSpendsTheYears()
    {
        using var bench = await Create(periods: 36, skill: "0.6");
        var first = await bench.Run("", $"{InProject}\nname: first");
        Assert.Null(first.Record["held_out"]);
        Assert.Equal("significant", (string?)first.Record["outcome"]);
        (await bench.Try("", "data: data\nproject: p")).Outcome.FailedWith(2, $"fixed hold_out: {Date(30)}", "no hold_out");
        (await bench.Try("", $"{InProject}\nrank_by: net_sharpe")).Outcome.FailedWith(2, "rank_by: net_excess_return");

        var open = await bench.Run("", $"data: data\nhold_out: {Date(30)}");
        var revealed = new Results(bench.Scratch["shown"], await bench.Do("export", "first", "--reveal", "--out", bench.Scratch["shown"]));
        Assert.Equal(open.Record["held_out"]!.ToJsonString(), revealed.Record["held_out"]!.ToJsonString());
        Assert.Equal(open.Without("periods"), revealed.Without("periods"));
        Assert.Equal((string?)first.Record["id"], (string?)(await bench.Json("status", "first"))["revealed"]!["study"]);
        var late = await bench.Run("lambda: 2", InProject);
        Assert.Contains("are spent", late.Outcome.Messages, StringComparison.Ordinal);
        Assert.Equal(("held_up", "significant"), ((string?)revealed.Record["outcome"], (string?)late.Record["outcome"]));
    }

    [Fact]
    public async Task AShortStudyCannotTakeAwayTheVerdictAndOneThatIsNotCountedIsNamed()
    {
        using var bench = await Create(periods: 36);
        var first = (string)(await bench.Run("", $"{InProject}\nname: first")).Record["id"]!;
        (await bench.Try($"last_date: {Date(3)}", InProject)).Outcome.FailedWith(2, "only 3 of the 30 periods", "no verdict");
        (await bench.Try($"first_date: {Date(5)}", InProject)).Outcome.FailedWith(0, "only 25 of the 30 periods");
        await bench.Run("", $"data: data\nname: open\nhold_out: {Date(30)}");
        Assert.DoesNotContain("held_out", (await bench.Do("compare", "first", "open")).Succeeded().Out, StringComparison.Ordinal);

        (await bench.Do("delete", "--project", "p")).Succeeded();
        await bench.Run("lambda: 2", InProject);
        Assert.Null((await bench.Json("status", "first"))["project_verdict"]);
        (await bench.Do("verdict", "--project", "p")).FailedWith(0, "does not count", first);
        (await bench.Do("resume", "first", "--out", bench.Scratch["resumed"])).Succeeded();
        Assert.Equal(2, (int)(await bench.Json("status", "first"))["project_verdict"]!["trials"]!);
        (await bench.Do("verdict", "--project", " ")).FailedWith(2, "project must have");
    }
}
