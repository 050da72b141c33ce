using Portfolio.Client.Connections;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>Finds the Redis settings under which stored studies would be lost.</summary>
internal static class RedisDurability
{
    /// <summary>For every node, since any may hold a share of the keys or take over from another.</summary>
    public static async Task<List<string>> Warnings(IConnectionMultiplexer redis)
    {
        var nodes = redis.GetServers().Where(server => server.IsConnected);
        return [.. (await Task.WhenAll(nodes.Select(WarningsFor))).SelectMany(warnings => warnings)];
    }

    // From INFO, since managed services forbid CONFIG.
    private static async Task<List<string>> WarningsFor(IServer server)
    {
        var (node, warnings) = ($"Redis at {EndPointCollection.ToString(server.EndPoint)}", new List<string>());
        try
        {
            var info = (await server.InfoAsync()).SelectMany(section => section).DistinctBy(pair => pair.Key).ToDictionary();
            if (info.GetValueOrDefault("aof_enabled") != "1")
            {
                warnings.Add($"{node} has no append-only persistence, so a restart loses studies and results. Start it with --appendonly yes --appendfsync always.");
            }

            if (info.GetValueOrDefault("maxmemory_policy", "noeviction") is not "noeviction" and var policy)
            {
                warnings.Add($"{node} has the eviction policy {policy}, so it may drop results when it is full. Start it with --maxmemory-policy noeviction.");
            }
        }
        catch (Exception failure) when (RedisSession.IsTrouble(failure))
        {
            warnings.Add($"{node} would not say whether it keeps data. Make sure that it has append-only persistence and no eviction policy.");
        }

        return warnings;
    }
}
