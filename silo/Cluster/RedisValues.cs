using System.Text;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Hosting;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>A cluster's values: a hash of etag and data for each key, laid out as Orleans' Redis provider has them.</summary>
/// <remarks>That provider cannot list keys, stop short of a full Redis, or make the small writes that free one.</remarks>
internal sealed class RedisValues(IConnectionMultiplexer redis) : IValueStore
{
    private const string Prefix = $"{SiloServices.ClusterName}/state/";
    private const string Suffix = "/state";
    private const int KeysInAScan = 5000;

    // It stops a tenth short of maxmemory, by 2 MB at least and 256 MB at most, which leaves room for membership and for replies.
    private const string GrowthScript = """
        local info = redis.pcall('INFO', 'memory')
        local function figure(name) return type(info) == 'string' and tonumber(info:match('\n' .. name .. ':(%d+)')) or 0 end
        local limit, used = figure('maxmemory'), figure('used_memory') - figure('mem_not_counted_for_evict')
        if limit > 0 and used > limit - math.max(2e6, math.min(limit / 10, 256e6)) then
          return redis.error_reply(string.format('OOM Redis uses %.1f MB of its maxmemory of %.1f MB, so it takes no more work. ', used / 2^20, limit / 2^20)
            .. 'Delete a study, or raise the limit')
        end
        local written = {}
        for i, key in ipairs(KEYS) do
          written[i] = (redis.call('HGET', key, 'etag') or '') == ARGV[3 * i - 2]
          if written[i] then redis.call('HSET', key, 'etag', ARGV[3 * i - 1], 'data', ARGV[3 * i]) end
        end
        return written
        """;

    // Redis lets a script that has already changed something go on past maxmemory, so it deletes first.
    private const string UpkeepScript = """
        if (redis.call('HGET', KEYS[1], 'etag') or '') ~= ARGV[1] then return 0 end
        redis.call('DEL', KEYS[1])
        redis.call('HSET', KEYS[1], 'etag', ARGV[2], 'data', ARGV[3])
        return 1
        """;

    private const string DeleteScript = """
        if (redis.call('HGET', KEYS[1], 'etag') or '') ~= ARGV[1] then return 0 end
        redis.call('DEL', KEYS[1])
        return 1
        """;

    private const string TagScript = "return redis.call('HGET', KEYS[1], 'etag') or (redis.call('EXISTS', KEYS[1]) == 1 and '')";

    private readonly IDatabase _database = redis.GetDatabase();

    // A script, a look at memory and a flush of the disk for each would be most of what a scenario costs Redis.
    private readonly Batcher<Write, bool> _growth = new(writes => Grow(redis, writes), write => write.Bytes.Length);

    public async Task<TaggedBytes?> Read(string key)
    {
        var fields = await _database.HashGetAllAsync(KeyOf(key));
        return fields.Length == 0 ? null : new TaggedBytes(Encoding.Latin1.GetString(Field("etag")), Field("data"));

        byte[] Field(string name) => (byte[]?)Array.Find(fields, field => field.Name == name).Value ?? [];
    }

    public async Task<string?> TagOf(string key) => (byte[]?)await Run(TagScript, key) is { } tag ? Encoding.Latin1.GetString(tag) : null;

    public async Task<bool> HasAny(IEnumerable<string> keys)
    {
        var bySlot = keys.Select(KeyOf).GroupBy(redis.GetHashSlot);
        return (await Task.WhenAll(bySlot.Select(slot => _database.KeyExistsAsync([.. slot])))).Any(count => count > 0);
    }

    public async Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose)
    {
        var write = new Write(KeyOf(key), BytesOf(expectedTag), Guid.NewGuid().ToString("N"), bytes);
        var isWritten = purpose == Purpose.Growth ? await _growth.Send(write) : (bool)await Run(UpkeepScript, key, write.Arguments);
        return isWritten ? write.Tag : null;
    }

    public async Task<bool> TryDelete(string key, string expectedTag) => (bool)await Run(DeleteScript, key, BytesOf(expectedTag));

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

    // A Redis Cluster takes a script only for the keys of one slot. Any other Redis has one slot.
    private static async Task<bool[]> Grow(IConnectionMultiplexer redis, List<Write> writes)
    {
        var areWritten = new bool[writes.Count];
        await Task.WhenAll(writes.Index().GroupBy(each => redis.GetHashSlot(each.Item.Key)).Select(async slot =>
        {
            var answers = await redis.GetDatabase().ScriptEvaluateAsync(
                GrowthScript, [.. slot.Select(each => each.Item.Key)], [.. slot.SelectMany(each => each.Item.Arguments)]);
            foreach (var (place, each) in slot.Index())
            {
                areWritten[each.Index] = !answers[place].IsNull;
            }
        }));
        return areWritten;
    }

    private static RedisKey KeyOf(string key) => $"{Prefix}{key}{Suffix}";

    // Byte for byte, so that a damaged tag still matches itself.
    private static byte[] BytesOf(string? tag) => Encoding.Latin1.GetBytes(tag ?? "");

    private Task<RedisResult> Run(string script, string key, params RedisValue[] arguments) =>
        _database.ScriptEvaluateAsync(script, [KeyOf(key)], arguments);

    private sealed record Write(RedisKey Key, byte[] ExpectedTag, string Tag, byte[] Bytes)
    {
        public RedisValue[] Arguments => [ExpectedTag, Tag, Bytes];
    }
}
