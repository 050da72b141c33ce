using Microsoft.Extensions.DependencyInjection;
using Orleans.Clustering.Redis;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

/// <summary>Reads the membership table without writing, which a full Redis would refuse.</summary>
/// <param name="redis">The cluster's.</param>
/// <param name="services">Orleans' client's.</param>
/// <param name="provider">Orleans' class for the table. An instance keeps to one connection, so each gets its own.</param>
internal sealed class SiloTable(RedisLink redis, IServiceProvider services, Type provider)
{
    private Tuple<IConnectionMultiplexer, IMembershipTable>? _opened;

    /// <summary>Empty when no silo has ever joined. Throws what <see cref="RedisSession.IsTrouble"/> names.</summary>
    public async Task<List<MembershipEntry>> Read()
    {
        var (current, opened) = (redis.Current, _opened);
        if (opened?.Item1 != current)
        {
            var table = (IMembershipTable)ActivatorUtilities.CreateInstance(services, provider);
            await table.InitializeMembershipTableAsync(tryInitTableVersion: false, CancellationToken.None);
            _opened = opened = new(current, table);
        }

        try
        {
            return [.. (await opened.Item2.ReadAllAsync(CancellationToken.None)).Members.Select(row => row.Item1)];
        }
        catch (RedisClusteringException)
        {
            return [];
        }
    }
}
