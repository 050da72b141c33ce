using Portfolio.Client.Connections;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Cluster;
using StackExchange.Redis;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Silo;

/// <summary>Values that are created together are strings, and must act as the hashes do.</summary>
public sealed class RedisValuesTests : IAsyncLifetime
{
    private readonly Scratch _scratch = new();
    private LocalCluster? _cluster;
    private RedisLink? _redis;
    private RedisValues _values = null!;

    private IDatabase Database => _redis!.Database;

    public async ValueTask InitializeAsync()
    {
        Require("redis-server");
        _cluster = new LocalCluster(_scratch.Root);
        await _cluster.StartRedis();
        _redis = await RedisLink.Open(new RedisAddress(_cluster.Address), Assert.Fail, Token);
        _values = new RedisValues(_redis, createsTogether: true);
    }

    public ValueTask DisposeAsync()
    {
        _redis?.Dispose();
        _cluster?.Dispose();
        _scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task EachKeyHasOneWinnerWhoseBytesAreRead()
    {
        for (var round = 0; round < 60; round++)
        {
            // In turn: all new, with a key twice, and with a key that is stored.
            string[] keys = [.. Enumerable.Range(0, 20).Select(number => $"{round}/{number}")];
            string[] extra = (round % 3) switch { 0 => [], 1 => [keys[7]], _ => [$"{round - 2}/7"] };
            var tags = await Create([.. keys, .. extra]);
            Assert.Equal(keys.Length, tags.Count(tag => tag is not null));
            foreach (var (place, key) in keys.Concat(extra).Index().Where(each => tags[each.Index] is not null))
            {
                var stored = await _values.Read(key);
                Assert.Equal((tags[place], tags[place]), (stored!.Tag, await _values.TagOf(key)));
                Assert.Equal([(byte)place], stored.Bytes);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(33)]
    public async Task AStringOfAnyLengthIsChangedAndDeletedOnlyUnderItsTag(int length)
    {
        var strings = await CreateStrings();
        foreach (var key in strings[..3])
        {
            await Database.StringSetAsync(InRedis(key), ((byte[])(await Database.StringGetAsync(InRedis(key)))!)[..length]);
        }

        foreach (var (key, purpose) in strings.Zip([Purpose.Growth, Purpose.Upkeep]))
        {
            Assert.Null(await _values.TryWrite(key, "stale", [8], purpose));
            Assert.NotNull(await _values.TryWrite(key, (await _values.Read(key))?.Tag, [9], purpose));
            Assert.Equal([9], (await _values.Read(key))!.Bytes);
        }

        Assert.False(await _values.TryDelete(strings[2], "stale"));
        Assert.True(await _values.TryDelete(strings[2], (await _values.TagOf(strings[2]))!));
        Assert.Null(await _values.Read(strings[2]));
    }

    [Fact]
    public async Task ANearlyFullRedisRefusesThemAndStillDeletes()
    {
        var stored = (await CreateStrings())[0];
        await _cluster!.RedisCli("config", "set", "maxmemory", "2500kb");
        string[] keys = [.. Enumerable.Range(0, 100).Select(number => $"late/{number}")];
        var refusal = await Assert.ThrowsAsync<RedisServerException>(() => Create(keys));
        Assert.Contains("takes no more work", refusal.Message, StringComparison.Ordinal);
        Assert.False(await _values.HasAny(keys));
        Assert.True(await _values.TryDelete(stored, (await _values.TagOf(stored))!));
    }

    [Fact]
    public async Task AFullRedisThatForbidsInfoRefusesGrowthAndTakesUpkeep()
    {
        var key = (await CreateStrings())[0];
        var tag = await _values.TagOf(key);
        await _cluster!.RedisCli("acl", "setuser", "default", "-info");
        await _cluster.RedisCli("config", "set", "maxmemory", "1");
        await Assert.ThrowsAsync<RedisServerException>(() => Create(["alone"]));
        await Assert.ThrowsAsync<RedisServerException>(() => Create(["one", "two", "three"]));
        await Assert.ThrowsAsync<RedisServerException>(() => _values.TryWrite(key, tag, [1], Purpose.Growth));
        tag = await _values.TryWrite(key, tag, [1], Purpose.Upkeep);
        Assert.NotNull(tag);
        await Assert.ThrowsAsync<RedisServerException>(() => _values.TryWrite(key, tag, [2], Purpose.Growth));
    }

    [Fact]
    public async Task AServiceThatHidesItsShardsTakesEveryWrite()
    {
        using var folder = new Scratch();
        using var sharded = new LocalCluster(folder.Root, "--cluster-enabled", "yes", "--cluster-port", $"{LocalCluster.FreePort()}");
        await sharded.StartRedis();
        await sharded.RedisCli("cluster", "addslotsrange", "0", "16383");
        await Until(async () => (await sharded.RedisCli("cluster", "info")).Contains("state:ok", StringComparison.Ordinal), "its slots");
        // Without these commands the client takes it for one plain Redis, which then refuses keys of several slots.
        using var redis = await RedisLink.Open(new RedisAddress($"{sharded.Address},$cluster=,$info="), Assert.Fail, Token);
        string[] keys = [.. Enumerable.Range(0, 100).Select(number => $"{number}")];
        _values = new RedisValues(redis, createsTogether: true);
        Assert.Equal(-1, redis.Current.GetHashSlot("any"));
        Assert.All(await Create(keys), Assert.NotNull);
        Assert.All(await Create(keys), Assert.Null);
        Assert.True(await new RedisValues(redis, createsTogether: true).HasAny(keys));
        Assert.Equal(Store.UnknownEpoch, await _values.Epoch());
    }

    private static RedisKey InRedis(string key) => $"portfolio/state/{key}/state";

    private Task<string?[]> Create(string[] keys) =>
        Task.WhenAll(keys.Select((key, place) => _values.TryWrite(key, expectedTag: null, [(byte)place], Purpose.Growth)));

    // The first may go alone, and so as a hash.
    private async Task<List<string>> CreateStrings()
    {
        string[] keys = [.. Enumerable.Range(0, 200).Select(number => $"{number}")];
        await Create(keys);
        return [.. keys.Where(key => Database.KeyType(InRedis(key)) == RedisType.String)];
    }
}
