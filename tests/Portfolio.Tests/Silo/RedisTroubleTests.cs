using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Silo.Cluster;
using Portfolio.Tests.Support;
using StackExchange.Redis;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>A Redis that is damaged, emptied, full or set up to lose data.</summary>
[Collection(nameof(Alone))]
public sealed class RedisTroubleTests : ClusterTest
{
    [Fact]
    public async Task AFlippedBitIsNamedAndMended()
    {
        await Cluster.StartSilo(workers: 2);
        var trial = new DamageTrial(Scratch, OnCluster);
        await trial.RunUndisturbed();
        using var redis = await RedisLink.Open(new RedisAddress(Cluster.Address), Assert.Fail, Token);
        var database = redis.Database;
        var keysByKind = (await StoredKeys()).Order().GroupBy(key => key.Split('/')[2], (_, keys) => keys.ToArray()).ToArray();
        await Seeded.Cases(20, async random =>
        {
            var (key, field) = (random.OneOf(random.OneOf(keysByKind)), random.Chance(0.9) ? "data" : "etag");
            await database.HashSetAsync(key, field, random.WithABitFlipped((byte[])(await database.HashGetAsync(key, field))!));
            await trial.Export();
            await trial.Mend();
        });
        Assert.True(trial.Named > 0);
        TestContext.Current.TestOutputHelper?.WriteLine($"{trial.Named} named, and the rest harmless.");
    }

    [Fact]
    public async Task ASiloExitsWhenRedisHasLostItsData()
    {
        var silo = await Cluster.StartSilo();
        await Cluster.RedisCli("flushall");
        Assert.Equal(1, await silo.Finish(seconds: 60));
        Assert.Contains("has lost its data", silo.Messages, StringComparison.Ordinal);
        await Cluster.StartSilo();
        (await OnCluster("list")).Succeeded();
    }

    [Fact]
    public async Task AStudyGoesOnFromAnEarlierCopyOfRedis()
    {
        const string Save = "for _, key in ipairs(redis.call('keys', '*')) do redis.call('copy', key, key, 'db', 1) end";
        await Cluster.StartSilo(workers: 2);
        var id = await Submit();
        await Cluster.RedisCli("eval", Save, "0");
        await UntilStatus(id, status => status.Phase == StudyPhase.Finished, "the study to finish");
        await Cluster.RedisCli("swapdb", "0", "1");
        await AssertFinishesAlike(id);
    }

    [Fact]
    public async Task WorkStopsBeforeRedisIsFullAndDeleteWorksEvenThen()
    {
        await Cluster.RedisCli("config", "set", "maxmemory", "16mb");
        await Cluster.StartSilo(workers: 2);
        var id = await Submit("--seeds", "500", "--set", "method=certified");
        var stuck = await UntilStatus(id, status => status.Problem is not null, "the study to be held up");
        Assert.Contains("Delete a study, or raise the limit", stuck.Problem, StringComparison.Ordinal);
        // Redis itself still takes writes, so a silo can join.
        await Cluster.StartSilo();

        await Cluster.RedisCli("config", "set", "maxmemory", "1");
        Assert.Contains(id, (await OnCluster("list")).Succeeded().Out, StringComparison.Ordinal);
        (await OnCluster("export", id, "--out", Scratch["part"])).Succeeded();
        (await OnCluster("cancel", id)).Succeeded();
        (await OnCluster("delete", id)).Succeeded();
        Assert.Empty(await StoredKeys());
    }

    [Fact]
    public async Task EveryNodeIsAskedWhetherItKeepsData()
    {
        using var folder = new Scratch();
        using var other = new LocalCluster(folder.Root, "--appendonly", "no");
        await other.StartRedis();
        var forgetful = other.Address.Split(',')[0];
        await using var redis = await ConnectionMultiplexer.ConnectAsync($"{Cluster.Address.Split(',')[0]},{other.Address},allowAdmin=true");
        Assert.StartsWith($"Redis at {forgetful} has no append-only", Assert.Single(await RedisDurability.Warnings(redis)), StringComparison.Ordinal);
    }

    [Fact]
    public async Task TwoTeamsShareOneRedisByDatabaseNumber()
    {
        var second = $"{Cluster.Address},defaultDatabase=1";
        await Task.WhenAll(Cluster.StartSilo(), Cluster.StartSilo(address: second));
        var id = await Submit("--seeds", "1", "--set", "method=certified");
        await UntilStatus(id, status => status.Phase == StudyPhase.Finished, "the first team's study");
        Assert.Contains(id, (await OnCluster("list")).Succeeded().Out, StringComparison.Ordinal);
        Assert.DoesNotContain(id, (await Run("list", "--cluster", second)).Succeeded().Out, StringComparison.Ordinal);
    }
}
