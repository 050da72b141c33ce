using Portfolio.Grains.Studies;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.ReleasedStores;

namespace Portfolio.Tests.Silo;

/// <summary>A Redis that the first release's silos wrote to.</summary>
[Collection(nameof(Alone))]
public sealed class ReleasedClusterTests : ClusterTest
{
    [Fact]
    public async Task OpensWholeAndItsRunningStudyGoesOn()
    {
        UnpackInto(Scratch);
        Cluster.Redis.Signal("KILL");
        await Cluster.StartRedis("--dir", Scratch["redis"], "--appendonly", "no");
        await Cluster.StartSilo();
        (await OnCluster("export", Finished[..4], "--out", Scratch["finished"], "--weights")).Succeeded();
        AssertSameCells(Scratch["expected/finished"], Scratch["finished"]);

        await UntilStatus(HalfDone, status => status.Phase == StudyPhase.Finished, "the half-done study to finish");
        (await OnCluster("export", HalfDone, "--out", Scratch["whole"], "--weights")).Succeeded();
        AssertSameCells(Scratch["expected/whole"], Scratch["whole"]);
    }
}
