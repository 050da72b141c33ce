using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;

namespace Portfolio.Silo.Cluster;

/// <summary>A set of the keys of studies, so that listing them need not scan every scenario's.</summary>
/// <remarks>
/// A key goes in before its value is created and again after, and comes out after it is deleted. So a crash can leave only a key
/// too many, and each is checked as it is listed. The set counts only once a scan has filled it, since earlier releases had none.
/// </remarks>
/// <param name="redis">The cluster's.</param>
/// <param name="isStored">Whether a key has a value.</param>
internal sealed class RedisStudyList(RedisLink redis, Func<string, Task<bool>> isStored)
{
    private const string Key = $"{Hosts.ClusterName}/studies";
    private const string Filled = "filled";

    // It starts with a removal, which Redis allows past maxmemory. With the last study, the set goes too.
    private const string RemoveScript = """
        redis.call('SREM', KEYS[1], ARGV[1])
        if redis.call('SCARD', KEYS[1]) == 1 then redis.call('SREM', KEYS[1], ARGV[2]) end
        """;

    public static bool Lists(string key) => key.StartsWith($"{StoredKeys.Studies}/", StringComparison.Ordinal);

    public Task Add(string key) => redis.Database.SetAddAsync(Key, key);

    public async Task Remove(string key)
    {
        await redis.Database.ScriptEvaluateAsync(RemoveScript, [Key], [key, Filled]);
        // It may have been created again meanwhile.
        if (await isStored(key))
        {
            await Add(key);
        }
    }

    /// <param name="scan">Finds them the slow way.</param>
    /// <param name="afresh">Whether to do so even if the set has been filled.</param>
    public async Task<List<string>> Read(Func<Task<List<string>>> scan, bool afresh)
    {
        var members = (await redis.Database.SetMembersAsync(Key)).Select(member => member.ToString()).ToList();
        if (members.Remove(Filled) && !afresh)
        {
            var areStored = await Task.WhenAll(members.Select(isStored));
            return [.. members.Where((_, place) => areStored[place])];
        }

        var keys = await scan();
        if (keys.Count > 0)
        {
            // A full Redis refuses, and is scanned again the next time.
            await ((Task)redis.Database.SetAddAsync(Key, [.. keys, Filled])).Quietly();
        }

        return keys;
    }
}
