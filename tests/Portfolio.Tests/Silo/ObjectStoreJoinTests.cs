using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>A cluster that gains, moves and loses a folder of objects, and silos that come with another.</summary>
[Collection(nameof(Alone))]
public sealed class ObjectStoreJoinTests : ClusterTest
{
    [Fact]
    public async Task AClusterThatGainsAStoreReadsWhatIsInRedisAndRefusesSilosThatDiffer()
    {
        var plain = await Cluster.StartSilo();
        (await TrySilo("--object-store", ObjectFolder)).FailedWith(1, ObjectFolder, "the silos that are running do not");
        Assert.False(Directory.Exists(ObjectFolder));
        var id = await Submit();
        await UntilUnderWay(id, silos: 1);
        await Stop(plain);

        var silo = await Cluster.StartSilo(workers: 2, ["--object-store", ObjectFolder]);
        await AssertFinishesAlike(id);
        Assert.NotEmpty(StoredObjects);
        (await TrySilo()).FailedWith(1, "This silo has no object store", ObjectFolder);
        (await TrySilo("--object-store", Scratch["other"])).FailedWith(1, Scratch["other"], ObjectFolder, "the same --object-store");

        await Stop(silo);
        Directory.Move(ObjectFolder, Scratch["moved"]);
        (await TrySilo("--object-store", ObjectFolder)).FailedWith(1, "does not find the cluster's folder");
        await Cluster.StartSilo(workers: 1, ["--object-store", Scratch["moved"] + "/"]);
        await AssertFinishesAlike(id);
    }

    [Fact]
    public async Task AFolderThatIsNotMountedHoldsWorkUpAndIsNeverTakenForDamage()
    {
        await Cluster.StartSilo(workers: 2, ["--object-store", ObjectFolder]);
        var id = await Submit();
        await UntilUnderWay(id, silos: 1);
        Directory.Move(ObjectFolder, Scratch["away"]);
        await UntilStatus(id, status => status.Problem?.Contains("mounted", StringComparison.Ordinal) == true, "the cause to be shown");
        (await OnCluster("export", id, "--out", Scratch["part"])).FailedWith(1, "mounted", "intact");
        Directory.Move(Scratch["away"], ObjectFolder);
        await AssertFinishesAlike(id);
    }

    [Fact]
    public async Task TwoClustersInOneFolderLeaveEachOtherAlone()
    {
        var second = $"{Cluster.Address},defaultDatabase=1";
        string[] store = ["--object-store", ObjectFolder];
        string[] quick = ["--seeds", "1", "--set", "method=certified"];
        await Task.WhenAll(Cluster.StartSilo(arguments: store), Cluster.StartSilo(arguments: store, address: second));
        var id = await Submit(quick);
        await UntilStatus(id, status => status.Phase == StudyPhase.Finished, "the first team's study");
        (await Run(["run", await LongStudy.File(), .. quick, "--cluster", second, "--out", Scratch["second"], "--weights"])).Succeeded();
        (await Run("delete", id, "--cluster", second)).Succeeded();
        (await OnCluster("export", id, "--out", Scratch["first"], "--weights")).Succeeded();
        AssertSameResults(Scratch["second"], Scratch["first"]);
    }

    private static async Task Stop(ChildProcess silo)
    {
        silo.Signal("TERM");
        Assert.Equal(0, await silo.Finish());
    }

    private async Task<Outcome> TrySilo(params string[] arguments)
    {
        string[] ports = ["--port", $"{LocalCluster.FreePort()}", "--gateway-port", $"{LocalCluster.FreePort()}"];
        using var silo = new ChildProcess([.. ChildProcess.Portfolio, "silo", "--cluster", Cluster.Address, .. ports, .. arguments]);
        return await silo.Finished();
    }
}
