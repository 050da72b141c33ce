using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.ReleasedStores;

namespace Portfolio.Tests.Silo;

/// <summary>A Redis that an earlier release's silos wrote to.</summary>
[Collection(nameof(Alone))]
public sealed class ReleasedClusterTests : ClusterTest
{
    [Theory]
    [InlineData("redis", false)]
    [InlineData("redis-with-objects", true)]
    public async Task Format4ExportsTheSameCellsButForTheCorrectedFigures(string dump, bool hasObjects)
    {
        Format4Stores.UnpackInto(Scratch);
        Cluster.Redis.Signal("KILL");
        await Cluster.StartRedis("--dir", Scratch[dump], "--appendonly", "no");
        await Cluster.StartSilo(arguments: hasObjects ? ["--object-store", ObjectFolder] : []);
        await Format4Stores.AssertExportsTheSameCells(Scratch, OnCluster);
    }

    [Fact]
    public async Task OpensWholeAndItsRunningStudyStaysAsItsEngineLeftIt()
    {
        UnpackInto(Scratch);
        Cluster.Redis.Signal("KILL");
        await Cluster.StartRedis("--dir", Scratch["redis"], "--appendonly", "no");
        await Cluster.StartSilo();
        (await OnCluster("export", Finished[..4], "--out", Scratch["finished"], "--weights")).Succeeded();
        AssertSameCells(Scratch["expected/finished"], Scratch["finished"]);

        await UntilStatus(HalfDone, status => status.Phase == StudyPhase.Outdated, "the half-done study to be set aside");
        (await OnCluster("export", HalfDone, "--out", Scratch["half"], "--weights")).Succeeded();
        var counted = File.ReadAllLines(Scratch["half/periods.csv"]);
        Assert.True(counted.Length > 1);
        var whole = File.ReadAllLines(Scratch["expected/whole/periods.csv"]).ToHashSet();
        const int LaterColumns = 4;
        Assert.All(counted, line => Assert.Contains(string.Join(',', line.Split(',')[..^LaterColumns]), whole));
    }
}
