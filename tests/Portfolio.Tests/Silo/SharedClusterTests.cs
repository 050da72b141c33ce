using System.Text.Json.Nodes;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

[Collection(nameof(Alone))]
public sealed class SharedClusterTests : ClusterTest
{
    [Fact]
    public async Task WhoeverOnlyAttachedOnlyDetachesAndTheRestIsRecorded()
    {
        await Cluster.StartSilo();
        const string Study = "settings: {alpha_noise: 0.2}\nseeds: 5000\nproject: p";
        var id = (await Done("ada", "run", Scratch.Write("ada/s.yaml", Study), "--detach")).Out.Trim();
        string[] run = ["run", Scratch.Write("bo/s.yaml", $"{Study}\nowner: bo\npriority: low")];
        foreach (var command in (string[][])[[.. run, "--out", Scratch["out"]], ["status", id, "--watch"]])
        {
            using var follower = As("bo", [.. command, "--messages", "json"]);
            await Until(() => Task.FromResult(follower.Messages.Contains("\"progress\"", StringComparison.Ordinal)), "its progress");
            follower.Signal("TERM");
            var outcome = await follower.Finished();
            outcome.FailedWith(130, "goes on");
            Assert.DoesNotContain("Stopped", outcome.Messages, StringComparison.Ordinal);
            Assert.Equal("running", (string?)(await Status())["state"]);
        }

        await UntilStatus(id, status => status.Tally.Counted > 0, "a result");
        await Done("cy", "cancel", id);
        (await OnCluster("verdict", "--project", "p")).FailedWith(0, "stopped unfinished");
        using (var dashboard = await DashboardProcess.Start(["--cluster", Cluster.Address]))
        {
            var project = (await dashboard.Json("api/projects", projects => projects[0]!["verdict"] is not null))[0]!;
            Assert.Equal(1, (int)project["stopped"]!);
            Assert.Contains("stopped unfinished", (string?)project["verdict"]!["headline"], StringComparison.Ordinal);
        }

        await Done("di", "resume", id, "--detach");
        var status = await Status();
        Assert.Equal(("ada", "normal"), ((string?)status["owner"], (string?)status["priority"]));
        Assert.Equal(
            ["submitted by ada", "cancelled by cy", "resumed by di"],
            status["history"]!.AsArray().Select(deed => $"{deed!["action"]} by {deed["by"]}"));
        await Done("ed", "delete", id);
        (await OnCluster("status", id)).FailedWith(2, $"ed deleted study {id}");

        async Task<JsonNode> Status() => JsonNode.Parse((await OnCluster("status", id, "--json")).Succeeded().Out)!;
    }

    private ChildProcess As(string user, string[] args) =>
        new([.. ChildProcess.Portfolio, .. args, "--cluster", Cluster.Address], [("PORTFOLIO_USER", user)]);

    private async Task<Outcome> Done(string user, params string[] args)
    {
        using var command = As(user, args);
        return (await command.Finished()).Succeeded();
    }
}
