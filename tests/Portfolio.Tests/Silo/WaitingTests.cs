using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>A command waits for what is there and not answering, and names it.</summary>
[Collection(nameof(Alone))]
public sealed class WaitingTests : ClusterTest
{
    [Fact]
    public async Task ForARedisThatHasFrozen()
    {
        await Cluster.StartSilo(workers: 2);
        using var attached = Start("run", await LongStudy.File(), "--out", Scratch["out"], "--weights");
        await Until(() => Says(attached, "scenarios ("), "the study to start");
        Cluster.Redis.Signal("STOP");
        using var late = Start("list");
        await Until(() => Says(attached, $"Redis at 127.0.0.1:{Cluster.Port} is not answering"), "it to say why it waits");
        await Until(() => Says(late, "takes connections, and does not answer. Waiting"), "the late one to");
        Cluster.Redis.Signal("CONT");
        Assert.DoesNotMatch("StackExchange|Exception|Timeout", (await attached.Finished()).Succeeded().Messages);
        (await late.Finished()).Succeeded();
        AssertSameResults(await LongStudy.Results(), Scratch["out"]);
    }

    [Fact]
    public async Task ForASiloThatHasStalled()
    {
        var silo = await Cluster.StartSilo();
        silo.Signal("STOP");
        using var list = Start("list");
        await Until(() => Says(list, "are slow to answer. Waiting"), "it to say why it waits");
        // Longer than it waits for a cluster that is gone.
        await Task.Delay(TimeSpan.FromSeconds(10), Token);
        silo.Signal("CONT");
        Assert.DoesNotContain("certificate", (await list.Finished()).Succeeded().Messages, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ForTheVoteOnADeadSiloAlsoWhenRedisIsFull()
    {
        var silos = await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        var id = await Submit();
        await UntilUnderWay(id, silos: 2);
        await Cluster.RedisCli("config", "set", "maxmemory", "1");
        Array.Find(silos, silo => silo.Messages.Contains("is at work here", StringComparison.Ordinal))!.Signal("KILL");
        (await OnCluster("export", id, "--out", Scratch["part"])).Succeeded();
        await AssertDeletingLeavesNothing(id);
    }

    private static Task<bool> Says(ChildProcess process, string text)
    {
        Assert.False(process.HasExited, process.Messages);
        return Task.FromResult(process.Messages.Contains(text, StringComparison.Ordinal));
    }

    private ChildProcess Start(params string[] args) => new([.. ChildProcess.Portfolio, .. args], [("PORTFOLIO_CLUSTER", Cluster.Address)]);
}
