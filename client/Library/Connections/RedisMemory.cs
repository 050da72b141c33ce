using System.Globalization;
using Portfolio.Grains.Contracts;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

internal static class RedisMemory
{
    /// <summary>Summed over the primaries. Null when any does not say, as a managed service may not.</summary>
    public static async Task<StoreMemory?> Of(RedisLink redis)
    {
        try
        {
            var each = await Task.WhenAll(redis.Primaries.Select(Of));
            var limit = Array.TrueForAll(each, node => node.Limit > 0) ? each.Sum(node => node.Limit) : null;
            return new(each.Sum(node => node.Bytes), limit);
        }
        catch (Exception failure) when (failure is KeyNotFoundException || RedisSession.IsTrouble(failure))
        {
            return null;
        }
    }

    private static async Task<StoreMemory> Of(IServer server)
    {
        var info = await RedisSession.Info(server, "memory");
        return new(Number(info["used_memory"]), Number(info.GetValueOrDefault("maxmemory", "0")));

        static long Number(string text) => long.Parse(text, CultureInfo.InvariantCulture);
    }
}
