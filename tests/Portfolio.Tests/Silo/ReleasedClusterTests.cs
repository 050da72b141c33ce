using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.ReleasedStores;

namespace Portfolio.Tests.Silo;

/// <summary>A Redis that the first release's silos wrote to.</summary>
[Collection(nameof(Alone))]
public sealed class ReleasedClusterTests : ClusterTest
{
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
        Assert.All(counted, line => Assert.Contains(string.Join(',', line.Split(',')[..^3]), whole));
    }
}
