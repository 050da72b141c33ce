using System.Text;
using Portfolio.Client.Connections;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>A write that happens only if the key has the expected tag. An empty one expects nothing stored.</summary>
internal sealed record RedisWrite(RedisKey Key, byte[] ExpectedTag, string Tag, byte[] Bytes)
{
    public RedisValue[] Arguments => [ExpectedTag, Tag, Bytes];

    public RedisValue AsString => (byte[])[.. Encoding.Latin1.GetBytes(Tag), .. Bytes];
}

/// <summary>Sends the writes that add to Redis, many in one command wherever it takes that.</summary>
/// <param name="redis">The cluster's.</param>
/// <param name="createsTogether">Writes new values that come together, as a pack's pointers do, as strings of their etag and data.</param>
internal sealed class RedisGrowth(RedisLink redis, bool createsTogether)
{
    private volatile bool _hidesShards;

    /// <summary>Runs a command for each set of keys that Redis takes together. It must be safe to repeat after a refusal.</summary>
    /// <remarks>
    /// A Redis Cluster takes a command only for the keys of one slot. Some managed services are one too, behind a single
    /// endpoint. They show it only by refusing, and from then on each key goes alone.
    /// </remarks>
    public async Task BySlot<T>(IEnumerable<T> items, Func<T, RedisKey> keyOf, Func<List<T>, Task> command)
    {
        var current = redis.Current;
        await Task.WhenAll(items.GroupBy(item => current.GetHashSlot(keyOf(item))).Select(slot => Send([.. slot])));

        async Task Send(List<T> together)
        {
            try
            {
                if (!_hidesShards)
                {
                    await command(together);
                    return;
                }
            }
            catch (RedisServerException failure) when (failure.Message.Contains("CROSSSLOT", StringComparison.Ordinal))
            {
                _hidesShards = true;
            }

            await Task.WhenAll(together.Select(item => command([item])));
        }
    }

    /// <summary>Whether each was written.</summary>
    public async Task<bool[]> Write(List<RedisWrite> writes)
    {
        var areWritten = new bool[writes.Count];
        await BySlot(writes.Index(), each => each.Item.Key, async slot =>
        {
            var (database, inSlot) = (redis.Database, slot.ConvertAll(each => each.Item));
            var areCreated = createsTogether && await TryCreateAll(database, inSlot);
            var answers = areCreated ? null : await database.ScriptEvaluateAsync(
                RedisScripts.Growth, [.. inSlot.Select(write => write.Key)], [.. inSlot.SelectMany(write => write.Arguments)]);
            foreach (var (place, each) in slot.Index())
            {
                areWritten[each.Index] = answers is null || !answers[place].IsNull;
            }
        });
        return areWritten;
    }

    // All or none, for less than half of the time that Redis would spend in a script.
    private static async Task<bool> TryCreateAll(IDatabase database, List<RedisWrite> writes)
    {
        var newKeys = writes.Where(write => write.ExpectedTag.Length == 0).DistinctBy(write => write.Key).Count();
        if (writes.Count == 1 || newKeys < writes.Count)
        {
            return false;
        }

        await database.ScriptEvaluateAsync(RedisScripts.RequireRoom, [writes[0].Key]);
        return await database.StringSetAsync([.. writes.Select(write => KeyValuePair.Create(write.Key, write.AsString))], When.NotExists);
    }
}
