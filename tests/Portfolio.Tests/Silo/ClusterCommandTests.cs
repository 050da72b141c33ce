using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

[Collection(nameof(Alone))]
public sealed class ClusterCommandTests : ClusterTest
{
    [Fact]
    public async Task CancelExportResumeAndDelete()
    {
        await Cluster.StartSilo(workers: 2);
        var id = await Submit();
        await UntilUnderWay(id, silos: 1);
        Assert.Contains("cancelled", (await OnCluster("cancel", id)).Succeeded().Out, StringComparison.Ordinal);
        Assert.Contains("partial", (await OnCluster("export", id[..6], "--out", Scratch["part"])).Succeeded().Messages, StringComparison.Ordinal);
        var (part, whole) = (File.ReadAllLines(Scratch["part/summary.csv"]), File.ReadAllLines(Path.Combine(await LongStudy.Results(), "summary.csv")));
        Assert.InRange(part.Length, 2, whole.Length - 1);
        Assert.Empty(part.Except(whole));

        Assert.Equal(id, await Submit());
        await AssertFinishesAlike(id);

        // A narrower study shares all its scenarios, and must outlive the wider one.
        var narrow = await Submit("--set", "method=certified");
        await UntilStatus(narrow, status => status.Phase == StudyPhase.Finished, "the narrow study");
        (await OnCluster("delete", id)).Succeeded();
        (await OnCluster("status", id)).FailedWith(2, "no study");
        Assert.Equal(LongStudy.Scenarios / 2, (await StoredKeys()).Count(key => key.Contains("/scenario/", StringComparison.Ordinal)));
        (await OnCluster("export", narrow, "--out", Scratch["narrow"])).Succeeded();
        (await OnCluster("delete", narrow)).Succeeded();
        Assert.Empty(await StoredKeys());
    }

    [Fact]
    public async Task ASmallStudyDoesNotWaitBehindALargeOne()
    {
        await Cluster.StartSilo();
        var large = await Submit("--set", "iterations=5000", "--set", "method=published");
        (await OnCluster("run", await LongStudy.File(), "--set", "method=certified", "--set", "lambda=10", "--seeds", "1", "--out", Scratch["small"])).Succeeded();
        Assert.Equal(0, (await UntilStatus(large, _ => true, "its status")).Tally.Counted);
    }

    [Fact]
    public async Task RunningScenariosMoveToASiloThatJoinsLate()
    {
        await Cluster.StartSilo();
        string[] two = ["--set", "iterations=400", "--set", "method=published", "--set", "lambda=10", "--seeds", "1"];
        var id = await Submit(two);
        await Cluster.StartSilo();
        await UntilStatus(id, status => status.InFlight.Count == 2, "one scenario on each silo");
        await Task.Delay(1500, Token);
        Assert.All((await UntilStatus(id, _ => true, "its status")).InFlight.Values, count => Assert.Equal(1, count));
        (await OnCluster(["run", await LongStudy.File(), "--out", Scratch["moved"], "--weights", .. two])).Succeeded();
        (await Run(["run", await LongStudy.File(), "--state", Scratch["state"], "--out", Scratch["stayed"], "--weights", .. two])).Succeeded();
        AssertSameResults(Scratch["stayed"], Scratch["moved"]);
    }

    [Fact]
    public async Task WhatCannotWorkIsRefusedInPlainWords()
    {
        await Cluster.RedisCli("config", "set", "appendonly", "no", "maxmemory-policy", "allkeys-lru");
        (await OnCluster("list")).FailedWith(1, "No silo is running");
        var silo = await Cluster.StartSilo(arguments: ["--health-file", Scratch["healthy"]]);
        Assert.Contains("no append-only persistence", silo.Messages, StringComparison.Ordinal);
        Assert.Contains("eviction policy allkeys-lru", silo.Messages, StringComparison.Ordinal);
        await Until(() => Task.FromResult(File.Exists(Scratch["healthy"])), "the health file");

        var refusal = await Assert.ThrowsAsync<RefusedException>(() => ClusterClient.Connect(new RedisAddress(Cluster.Address), tls: null, Token, engineVersion: 999));
        Assert.Contains("engine version 999", refusal.Message, StringComparison.Ordinal);
        var wrong = await Run("list", "--cluster", Cluster.Address + "-wrong");
        wrong.FailedWith(1, "did not accept the password");
        Assert.DoesNotContain(LocalCluster.Password, wrong.Messages, StringComparison.Ordinal);
        var port = silo.Messages.Split("Silo 127.0.0.1:")[1].Split(' ')[0];
        (await OnCluster("silo", "--port", port)).FailedWith(2, "Cannot listen", port);
    }

    [Fact]
    public async Task AClientOnABusyMachineStillConnects()
    {
        await Cluster.StartSilo();
        using var client = new ChildProcess([.. ChildProcess.Portfolio, "list"], [("PORTFOLIO_CLUSTER", Cluster.Address)]);
        // A client that gets a twentieth of the time, as on a machine with far more work than cores.
        for (var pauses = 0; pauses < 30 && !client.HasExited; pauses++)
        {
            client.Signal("STOP");
            await Task.Delay(950, Token);
            client.Signal("CONT");
            await Task.Delay(40, Token);
        }

        (await client.Finished()).Succeeded();
    }

    [Fact]
    public async Task OnlyAClientThatTheAuthoritySignedIsLetIn()
    {
        var (ours, theirs) = (new Authority(Scratch, "ours"), new Authority(Scratch, "theirs"));
        await Cluster.StartSilo(arguments: ours.ArgumentsFor("first"));
        await Cluster.StartSilo(arguments: ours.ArgumentsFor("second"));
        var (none, wrong) = (OnCluster("list"), OnCluster(["list", .. theirs.ArgumentsFor("stranger")[..^1], ours.File]));
        (await none).FailedWith(1, "none accepted this client", "--tls-certificate");
        (await wrong).FailedWith(1, "may not trust this certificate");
        Assert.DoesNotContain("Waiting", (await wrong).Messages, StringComparison.Ordinal);
        (await OnCluster(["run", await LongStudy.File(), "--set", "method=certified", "--seeds", "1", "--out", Scratch["out"], .. ours.ArgumentsFor("client")])).Succeeded();
    }
}
