using System.IO.Hashing;
using System.Text;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>A cluster's values: for each key a hash of etag and data, as Orleans' Redis provider has them, or a string of both.</summary>
/// <remarks>
/// That provider cannot list keys, stop short of a full Redis, or make the small writes that free one.
/// A value is at <c>portfolio/state/KEY/state</c>. A string has the etag's 32 bytes and then the data. Strings are written only with
/// an object store, where a batch of values that are all new goes in one MSETNX.
/// </remarks>
internal sealed class RedisValues : IValueStore
{
    private const string Prefix = $"{Hosts.ClusterName}/state/";
    private const string Suffix = "/state";
    private const int KeysInAScan = 5000;

    private readonly RedisLink _redis;
    private readonly RedisGrowth _growth;
    private readonly RedisStudyList _studies;

    // A script, a look at memory and a flush of the disk for each would be most of what a scenario costs Redis.
    private readonly Batcher<RedisWrite, bool> _batches;

    /// <param name="redis">Shared with membership.</param>
    /// <param name="createsTogether">See <see cref="RedisGrowth"/>.</param>
    public RedisValues(RedisLink redis, bool createsTogether)
    {
        (_redis, _growth) = (redis, new RedisGrowth(redis, createsTogether));
        _batches = new(_growth.Write, write => write.Bytes.Length);
        _studies = new(redis, key => Database.KeyExistsAsync(KeyOf(key)));
    }

    private IDatabase Database => _redis.Database;

    public async Task<TaggedBytes?> Read(string key)
    {
        try
        {
            return await ReadString(key) ?? await ReadHash(key);
        }
        catch (RedisServerException failure) when (failure.Message.StartsWith("WRONGTYPE", StringComparison.Ordinal))
        {
            // It was created between the two reads.
            return await ReadString(key) ?? await ReadHash(key);
        }
    }

    public async Task<string?> TagOf(string key) =>
        (byte[]?)await Run(RedisScripts.Tag, key) is { } tag ? Encoding.Latin1.GetString(tag) : null;

    public async Task<bool> HasAny(IEnumerable<string> keys)
    {
        var found = 0L;
        await _growth.BySlot(keys.Select(KeyOf), key => key, async slot =>
        {
            var count = await Database.KeyExistsAsync([.. slot]);
            Interlocked.Add(ref found, count);
        });
        return found > 0;
    }

    public async Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose)
    {
        var write = new RedisWrite(KeyOf(key), BytesOf(expectedTag), Guid.NewGuid().ToString("N"), bytes);
        var isOfNewStudy = expectedTag is null && RedisStudyList.Lists(key);
        if (isOfNewStudy)
        {
            // A full Redis refuses the value too, and says why.
            await _studies.Add(key).Quietly();
        }

        var isWritten = purpose == Purpose.Growth
            ? await _batches.Send(write)
            : (bool)await Run(RedisScripts.Upkeep, key, write.Arguments);
        if (isOfNewStudy)
        {
            await _studies.Add(key);
        }

        return isWritten ? write.Tag : null;
    }

    public async Task<bool> TryDelete(string key, string expectedTag)
    {
        var isDeleted = (bool)await Run(RedisScripts.Delete, key, BytesOf(expectedTag));
        if (isDeleted && RedisStudyList.Lists(key))
        {
            await _studies.Remove(key);
        }

        return isDeleted;
    }

    public Task<StoreMemory?> Memory() => RedisMemory.Of(_redis);

    // A node takes a new replication id whenever it starts or is promoted.
    public async Task<string?> Epoch()
    {
        var infos = await Task.WhenAll(_redis.Primaries.Select(server => RedisSession.Info(server, "replication")));
        if (Array.Exists(infos, info => info.GetValueOrDefault("role") == "slave"))
        {
            throw new OutageException("A primary has become a replica.");
        }

        var ids = infos.Select(info => info.GetValueOrDefault("master_replid")).Order(StringComparer.Ordinal).ToList();
        return ids.Contains(null) ? Store.UnknownEpoch : $"{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(string.Concat(ids))):x}";
    }

    public Task<List<string>> StudyKeys(bool afresh) => _studies.Read(() => Keys($"{StoredKeys.Studies}/"), afresh);

    public async Task<List<string>> Keys(string prefix)
    {
        var keys = new HashSet<string>();
        // Each primary of a Redis Cluster has its own share, so none may be left out.
        foreach (var server in _redis.Primaries)
        {
            await foreach (var key in server.KeysAsync(Database.Database, $"{Prefix}{prefix}*{Suffix}", KeysInAScan))
            {
                keys.Add(key.ToString()[Prefix.Length..^Suffix.Length]);
            }
        }

        return [.. keys];
    }

    private static RedisKey KeyOf(string key) => $"{Prefix}{key}{Suffix}";

    // Byte for byte, so that a damaged tag still matches itself.
    private static byte[] BytesOf(string? tag) => Encoding.Latin1.GetBytes(tag ?? "");

    // MGET gives nothing for a hash, where GET would fail.
    private async Task<TaggedBytes?> ReadString(string key)
    {
        if ((byte[]?)(await Database.StringGetAsync([KeyOf(key)]))[0] is not { } bytes)
        {
            return null;
        }

        var tagLength = Math.Min(bytes.Length, RedisScripts.TagLength);
        return new TaggedBytes(Encoding.Latin1.GetString(bytes, 0, tagLength), bytes[tagLength..]);
    }

    private async Task<TaggedBytes?> ReadHash(string key)
    {
        var fields = await Database.HashGetAllAsync(KeyOf(key));
        return fields.Length == 0 ? null : new TaggedBytes(Encoding.Latin1.GetString(Field("etag")), Field("data"));

        byte[] Field(string name) => (byte[]?)Array.Find(fields, field => field.Name == name).Value ?? [];
    }

    private Task<RedisResult> Run(string script, string key, params RedisValue[] arguments) =>
        Database.ScriptEvaluateAsync(script, [KeyOf(key)], arguments);
}
