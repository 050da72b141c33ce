using System.Text.Json.Nodes;
using CsCheck;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Tests.Support;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>A primary is lost, often with writes that its replica never had.</summary>
[Collection(nameof(Alone))]
public sealed class FailoverTests
{
    [Fact]
    public Task UnderSentinel() => AtRandomMoments(Replication.Sentinel);

    [Fact]
    public Task InARedisCluster() => AtRandomMoments(Replication.Cluster);

    [Fact]
    public async Task SilosThatTheReplicaNeverHeardOfStayHealthyAndLeaveInGoodOrder()
    {
        using var rig = await Rig.Start(Replication.ByHand, hasObjectStore: false);
        var first = await rig.StartSilo();
        await rig.Redis.CutOffReplica(0);
        var late = await rig.StartSilo("--health-file", rig.Scratch["healthy"]);
        // The replica misses the whole study too, so only the command has its data.
        var attached = rig.Run("run", await LongStudy.File(), "--out", rig.Scratch["out"], "--weights");
        await Until(() => Task.FromResult(rig.Silos.Logs.Contains("is at work here", StringComparison.Ordinal)), "the study to start");
        await rig.Redis.LosePrimary(0, "KILL");

        File.Delete(rig.Scratch["healthy"]);
        await Until(() => Task.FromResult(File.Exists(rig.Scratch["healthy"])), "the health file", seconds: 30);
        (await attached).Succeeded();
        AssertSameResults(await LongStudy.Results(), rig.Scratch["out"]);
        Assert.DoesNotContain("Client dropped", rig.Silos.Logs, StringComparison.Ordinal);

        await rig.Redis.Restart(0);
        (await rig.Run("list")).FailedWith(1, "more than one primary");
        late.Signal("TERM");
        Assert.Equal(0, await late.Finish());
        Assert.False(first.HasExited);
    }

    private static Task AtRandomMoments(Replication kind)
    {
        Require("redis-server");
        var trials = 0;
        return Seeded.Cases(1, async random =>
        {
            var isLossy = ++trials == 1 || random.Chance(0.7);
            using var rig = await Rig.Start(kind, hasObjectStore: random.Chance(0.5));
            await Trial(rig, random, isLossy);
        });
    }

    private static async Task Trial(Rig rig, PCG random, bool isLossy)
    {
        var silos = await Task.WhenAll(rig.StartSilo(), rig.StartSilo());
        var id = (await rig.Run("run", await LongStudy.File(), "--detach")).Succeeded().Out.Trim();
        await using var connection = await ClusterClient.Connect(new RedisAddress(rig.Redis.Address), tls: null, Token);
        var study = new StudyHandle(connection, id, Token);
        var attached = random.Chance(0.5) ? rig.Run("run", await LongStudy.File(), "--out", rig.Scratch["attached"], "--weights") : null;

        // The last moment is when it has finished.
        var (shard, signal) = (random.Between(0, rig.Redis.ShardCount - 1), random.OneOf("KILL", "KILL", "STOP"));
        var lastCopied = random.Between(0, LongStudy.Scenarios - 4);
        var lastWritten = Math.Min(lastCopied + random.Between(3, 12), LongStudy.Scenarios);
        await UntilCounted(lastCopied);
        if (isLossy)
        {
            await rig.Redis.CutOffReplica(shard);
        }

        await UntilCounted(lastWritten);
        await rig.Redis.LosePrimary(shard, signal);
        if (signal == "STOP")
        {
            rig.Redis.Thaw(shard);
        }

        await Until(HasComeThrough, "the study to finish by itself");
        (await rig.Run("export", id, "--out", rig.Scratch["out"], "--weights")).Succeeded();
        AssertSameResults(await LongStudy.Results(), rig.Scratch["out"]);
        if (attached is not null)
        {
            Assert.DoesNotMatch("StackExchange|Exception", (await attached).Succeeded().Messages);
            AssertSameResults(await LongStudy.Results(), rig.Scratch["attached"]);
        }

        Assert.Equal(id, (string?)Assert.Single(JsonNode.Parse((await rig.Run("list", "--json")).Succeeded().Out)!.AsArray())!["id"]);
        var remade = (await study.Status()).Retries;
        (await rig.Run("delete", id)).Succeeded();
        Assert.DoesNotContain(silos, silo => silo.HasExited);
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{signal} after {lastWritten}, lossy {isLossy} from {lastCopied}, attached {attached is not null}, recounts {remade}");

        Task UntilCounted(int scenarios) => Until(async () => (await study.Status()).Tally.Counted >= scenarios, $"{scenarios} scenarios");

        async Task<bool> HasComeThrough() =>
            await study.Status() is { Phase: StudyPhase.Finished } status && status.Epoch != rig.FirstEpoch;
    }

    private sealed class Rig : IDisposable
    {
        private Rig(Replication kind) => (Redis, Silos) = (new ReplicatedRedis(Scratch.Root, kind), new LocalCluster(Scratch.Root));

        public Scratch Scratch { get; } = new();

        public ReplicatedRedis Redis { get; }

        public LocalCluster Silos { get; }

        public string? FirstEpoch { get; private set; }

        public static async Task<Rig> Start(Replication kind, bool hasObjectStore)
        {
            Require("redis-server");
            await LongStudy.Results();
            var rig = new Rig(kind);
            try
            {
                await rig.Redis.Start();
                rig.Silos.Variables = hasObjectStore ? [("PORTFOLIO_OBJECT_STORE", rig.Scratch["objects"])] : [];
                using var link = await RedisLink.Open(new RedisAddress(rig.Redis.Address), _ => { }, Token);
                rig.FirstEpoch = await new Portfolio.Silo.Cluster.RedisValues(link, createsTogether: false).Epoch();
                return rig;
            }
            catch
            {
                rig.Dispose();
                throw;
            }
        }

        public Task<ChildProcess> StartSilo(params string[] arguments) => Silos.StartSilo(arguments: arguments, address: Redis.Address);

        public Task<Outcome> Run(params string[] args) => Commands.Run([.. args, "--cluster", Redis.Address]);

        public void Dispose()
        {
            var logs = Silos.Logs;
            Silos.Dispose();
            Redis.Dispose();
            Scratch.Dispose();
            TestContext.Current.TestOutputHelper?.WriteLine(logs[^Math.Min(logs.Length, 6000)..]);
            Assert.DoesNotContain(LocalCluster.Password, logs, StringComparison.Ordinal);
        }
    }
}
