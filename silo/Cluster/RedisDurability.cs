using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>Finds the Redis settings under which stored studies would be lost.</summary>
internal static class RedisDurability
{
    // From INFO, since managed services forbid CONFIG.
    public static async Task<List<string>> Warnings(IConnectionMultiplexer redis)
    {
        var warnings = new List<string>();
        try
        {
            var info = (await redis.GetServers().First(server => server.IsConnected).InfoAsync()).SelectMany(section => section).DistinctBy(pair => pair.Key).ToDictionary();
            if (info.GetValueOrDefault("aof_enabled") != "1")
            {
                warnings.Add("Redis has no append-only persistence, so a restart loses studies and results. Start it with --appendonly yes --appendfsync always.");
            }

            if (info.GetValueOrDefault("maxmemory_policy", "noeviction") is not "noeviction" and var policy)
            {
                warnings.Add($"Redis has the eviction policy {policy}, so it may drop results when it is full. Start it with --maxmemory-policy noeviction.");
            }
        }
        catch (RedisException)
        {
            warnings.Add("Redis would not say whether it keeps data. Make sure that it has append-only persistence and no eviction policy.");
        }

        return warnings;
    }
}
