using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

[Collection(nameof(Alone))]
public sealed class CrashesWithNoObjectStore() : ClusterCrashTests(Results.InRedis)
{
    [Theory]
    [InlineData("KILL")]
    [InlineData("STOP")]
    public Task LosingTheSiloThatRunsTheStudy(string signal) => LoseTheSiloThatRunsTheStudy(signal);

    [Fact]
    public async Task LosingTheOtherSiloUnderAnAttachedClient()
    {
        ChildProcess[] silos = [await Cluster.StartSilo(), await Cluster.StartSilo()];
        var id = await Submit();
        var attached = OnCluster("run", await LongStudy.File(), "--out", Scratch["attached"], "--weights");
        await UntilUnderWay(id, silos: 2);
        Array.Find(silos, silo => !silo.Messages.Contains("is at work here", StringComparison.Ordinal))!.Signal("KILL");
        (await attached).Succeeded();
        AssertSameResults(await LongStudy.Results(), Scratch["attached"]);
    }

    [Fact]
    public async Task LosingTheClientWhileASiloJoins()
    {
        await Cluster.StartSilo();
        using var client = new ChildProcess([.. ChildProcess.Portfolio, "run", await LongStudy.File(), "--out", Scratch["out"]], [("PORTFOLIO_CLUSTER", Cluster.Address)]);
        await Until(() => Task.FromResult(client.Messages.Contains("scenarios (", StringComparison.Ordinal)), "the study to start");
        client.Signal("KILL");
        var id = client.Messages.Split("Study ")[1].Split(' ')[0];
        await Cluster.StartSilo();
        await UntilStatus(id, status => status.InFlight.Count == 2, "the new silo to get work");
        await AssertFinishesAlike(id);
    }

    [Fact]
    public async Task RedisRefusingWritesForAWhile()
    {
        await Cluster.StartSilo(workers: 2);
        var id = await Submit();
        var attached = OnCluster("run", await LongStudy.File(), "--out", Scratch["attached"]);
        var before = await UntilUnderWay(id, silos: 1);
        await Cluster.RedisCli("config", "set", "maxmemory", "1");
        (await attached).FailedWith(1, "refused a write", "OOM", "intact");
        (await OnCluster("run", await LongStudy.File(), "--set", "lambda=3", "--detach")).FailedWith(1, "refused a write", "OOM");
        var stuck = await UntilStatus(id, status => status.Problem is not null, "the status to show the cause");
        Assert.True(stuck.Phase == StudyPhase.Running && stuck.Tally.Counted >= before.Tally.Counted);
        Assert.Contains("partial", (await OnCluster("export", id, "--out", Scratch["part"])).Succeeded().Messages, StringComparison.Ordinal);
        await Cluster.RedisCli("config", "set", "maxmemory", "0");
        await AssertFinishesAlike(id);
    }
}

[Collection(nameof(Alone))]
public sealed class CrashesWithAnObjectStore() : ClusterCrashTests(Results.InAFolder)
{
    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public Task LosingTheSiloThatRunsTheStudy(string signal) => LoseTheSiloThatRunsTheStudy(signal);

    [Fact]
    public async Task LosingASiloInAStressedStudy()
    {
        var study = Scratch.Write("stressed.yaml", """
            settings: {min_names: 20, min_tracking_error: off, max_tracking_error: off, min_active_share: off, iterations: 25}
            sweep: {turnover_penalty: [0.001, 0.002, 0.004]}
            seeds: 6
            stress: standard
            """);
        string[] run = ["run", study, "--data", Path.Combine(await LongStudy.Results(), "../data"), "--weights", "--out"];
        (await Run([.. run, Scratch["embedded"], "--state", Scratch["state"]])).Succeeded();
        ChildProcess[] silos = [await Cluster.StartSilo(), await Cluster.StartSilo()];
        var id = (await OnCluster([.. run, Scratch["out"], "--detach"])).Succeeded().Out.Trim();
        var before = await UntilStatus(id, status => status.Tally.Counted > 18, "the first stress to be under way");
        Array.Find(silos, silo => silo.Messages.Contains("is at work here", StringComparison.Ordinal))!.Signal("KILL");
        Assert.True(before.Tally.Counted < before.Scenarios);
        (await OnCluster([.. run, Scratch["out"]])).Succeeded();
        AssertSameResults(Scratch["embedded"], Scratch["out"]);
        Assert.Equal(File.ReadAllText(Scratch["embedded/stresses.csv"]), File.ReadAllText(Scratch["out/stresses.csv"]));
        await AssertDeletingLeavesNothing(id);
    }

    [Fact]
    public async Task TwoClientsSubmittingOneStudyAtOnce()
    {
        await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        var study = await LongStudy.File();
        string[] folders = [Scratch["first"], Scratch["second"]];
        Assert.All(await Task.WhenAll(folders.Select(folder => OnCluster("run", study, "--out", folder, "--weights"))), outcome => outcome.Succeeded());
        var listed = Assert.Single((await OnCluster("list")).Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1));
        await AssertFinishesAlike(listed.Split(' ')[0]);
        Assert.All(folders, folder => AssertSameResults(Scratch["out"], folder));
    }
}

/// <summary>Each takes some seconds, so only the worst run with both kinds of store. The interleaving tests have both throughout.</summary>
public abstract class ClusterCrashTests : ClusterTest
{
    private protected ClusterCrashTests(Results results)
        : base(results)
    {
    }

    [Fact]
    public async Task LosingEverythingAndRestartingOnOtherPorts()
    {
        ChildProcess[] doomed = [await Cluster.StartSilo(), await Cluster.StartSilo(), Cluster.Redis];
        var id = await Submit();
        await UntilUnderWay(id, silos: 2);
        Array.ForEach(doomed, process => process.Signal("KILL"));
        await Cluster.StartRedis();
        await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo());
        await AssertFinishesAlike(id);
        await AssertDeletingLeavesNothing(id);
    }

    private protected async Task LoseTheSiloThatRunsTheStudy(string signal)
    {
        ChildProcess[] silos = [await Cluster.StartSilo(), await Cluster.StartSilo()];
        var id = await Submit();
        await UntilUnderWay(id, silos: 2);
        var victim = Array.Find(silos, silo => silo.Messages.Contains("is at work here", StringComparison.Ordinal))!;
        victim.Signal(signal);

        // No client is connected now, so only a reminder can bring the study back.
        var survivor = silos.Single(silo => silo != victim);
        await Until(() => Task.FromResult(survivor.Messages.Contains("is at work here", StringComparison.Ordinal)), "the other silo to take over", seconds: 15);
        if (signal == "STOP")
        {
            victim.Signal("CONT");
        }

        Assert.Equal(signal switch { "KILL" => 137, "STOP" => 1, _ => 0 }, await victim.Finish());
        await AssertFinishesAlike(id);
        await AssertDeletingLeavesNothing(id);
    }
}
