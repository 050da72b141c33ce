using System.Text;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>A cluster's values: for each key a hash of etag and data, as Orleans' Redis provider has them, or a string of both.</summary>
/// <remarks>That provider cannot list keys, stop short of a full Redis, or make the small writes that free one.</remarks>
/// <param name="redis">Shared with membership.</param>
/// <param name="createsTogether">Writes new values that come together, as a pack's pointers do, as strings of their etag and data.</param>
internal sealed class RedisValues(IConnectionMultiplexer redis, bool createsTogether) : IValueStore
{
    private const string Prefix = $"{Hosts.ClusterName}/state/";
    private const string Suffix = "/state";
    private const int KeysInAScan = 5000;

    private readonly IDatabase _database = redis.GetDatabase();

    // A script, a look at memory and a flush of the disk for each would be most of what a scenario costs Redis.
    private readonly Batcher<Write, bool> _growth = new(writes => Grow(redis, writes, createsTogether), write => write.Bytes.Length);

    private RedisStudyList Studies => field ??= new(_database, key => _database.KeyExistsAsync(KeyOf(key)));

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
        var bySlot = keys.Select(KeyOf).GroupBy(redis.GetHashSlot);
        return (await Task.WhenAll(bySlot.Select(slot => _database.KeyExistsAsync([.. slot])))).Any(count => count > 0);
    }

    public async Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose)
    {
        var write = new Write(KeyOf(key), BytesOf(expectedTag), Guid.NewGuid().ToString("N"), bytes);
        var isOfNewStudy = expectedTag is null && RedisStudyList.Lists(key);
        if (isOfNewStudy)
        {
            // A full Redis refuses the value too, and says why.
            await Studies.Add(key).Quietly();
        }

        var isWritten = purpose == Purpose.Growth
            ? await _growth.Send(write)
            : (bool)await Run(RedisScripts.Upkeep, key, write.Arguments);
        if (isOfNewStudy)
        {
            await Studies.Add(key);
        }

        return isWritten ? write.Tag : null;
    }

    public async Task<bool> TryDelete(string key, string expectedTag)
    {
        var isDeleted = (bool)await Run(RedisScripts.Delete, key, BytesOf(expectedTag));
        if (isDeleted && RedisStudyList.Lists(key))
        {
            await Studies.Remove(key);
        }

        return isDeleted;
    }

    public Task<StoreMemory?> Memory() => RedisMemory.Of(redis);

    public Task<List<string>> StudyKeys() => Studies.Read(() => Keys($"{StoredKeys.Studies}/"));

    public async Task<List<string>> Keys(string prefix)
    {
        await _database.PingAsync();
        var keys = new HashSet<string>();
        // Each primary of a Redis Cluster has its own share, so none may be left out.
        foreach (var server in redis.GetServers().Where(server => !server.IsReplica && (server.IsConnected || server.ServerType == ServerType.Cluster)))
        {
            await foreach (var key in server.KeysAsync(_database.Database, $"{Prefix}{prefix}*{Suffix}", KeysInAScan))
            {
                keys.Add(key.ToString()[Prefix.Length..^Suffix.Length]);
            }
        }

        return [.. keys];
    }

    // A Redis Cluster takes a command only for the keys of one slot. Any other Redis has one slot.
    private static async Task<bool[]> Grow(IConnectionMultiplexer redis, List<Write> writes, bool createsTogether)
    {
        var areWritten = new bool[writes.Count];
        await Task.WhenAll(writes.Index().GroupBy(each => redis.GetHashSlot(each.Item.Key)).Select(async slot =>
        {
            var (database, inSlot) = (redis.GetDatabase(), slot.Select(each => each.Item).ToList());
            var areCreated = createsTogether && await TryCreateAll(database, inSlot);
            var answers = areCreated ? null : await database.ScriptEvaluateAsync(
                RedisScripts.Growth, [.. inSlot.Select(write => write.Key)], [.. inSlot.SelectMany(write => write.Arguments)]);
            foreach (var (place, each) in slot.Index())
            {
                areWritten[each.Index] = answers is null || !answers[place].IsNull;
            }
        }));
        return areWritten;
    }

    // All or none, for less than half of the time that Redis would spend in a script.
    private static async Task<bool> TryCreateAll(IDatabase database, List<Write> writes)
    {
        var newKeys = writes.Where(write => write.ExpectedTag.Length == 0).DistinctBy(write => write.Key).Count();
        if (writes.Count == 1 || newKeys < writes.Count)
        {
            return false;
        }

        await database.ScriptEvaluateAsync(RedisScripts.RequireRoom, [writes[0].Key]);
        return await database.StringSetAsync([.. writes.Select(write => KeyValuePair.Create(write.Key, write.AsString))], When.NotExists);
    }

    private static RedisKey KeyOf(string key) => $"{Prefix}{key}{Suffix}";

    // Byte for byte, so that a damaged tag still matches itself.
    private static byte[] BytesOf(string? tag) => Encoding.Latin1.GetBytes(tag ?? "");

    // MGET gives nothing for a hash, where GET would fail.
    private async Task<TaggedBytes?> ReadString(string key)
    {
        if ((byte[]?)(await _database.StringGetAsync([KeyOf(key)]))[0] is not { } bytes)
        {
            return null;
        }

        var tagLength = Math.Min(bytes.Length, RedisScripts.TagLength);
        return new TaggedBytes(Encoding.Latin1.GetString(bytes, 0, tagLength), bytes[tagLength..]);
    }

    private async Task<TaggedBytes?> ReadHash(string key)
    {
        var fields = await _database.HashGetAllAsync(KeyOf(key));
        return fields.Length == 0 ? null : new TaggedBytes(Encoding.Latin1.GetString(Field("etag")), Field("data"));

        byte[] Field(string name) => (byte[]?)Array.Find(fields, field => field.Name == name).Value ?? [];
    }

    private Task<RedisResult> Run(string script, string key, params RedisValue[] arguments) =>
        _database.ScriptEvaluateAsync(script, [KeyOf(key)], arguments);

    private sealed record Write(RedisKey Key, byte[] ExpectedTag, string Tag, byte[] Bytes)
    {
        public RedisValue[] Arguments => [ExpectedTag, Tag, Bytes];

        public RedisValue AsString => (byte[])[.. BytesOf(Tag), .. Bytes];
    }
}
