using System.Net;
using Portfolio.Grains.Contracts;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

/// <summary>Redis answers, but has no primary for some of its keys, as in the middle of a failover.</summary>
internal sealed class NoPrimaryException(Exception? cause = null) : Exception("Redis has no primary.", cause);

/// <summary>A connection to Redis, with the primaries that it had when it was opened.</summary>
internal sealed class RedisSession : IDisposable
{
    private readonly ConnectionMultiplexer? _sentinels;
    private readonly string? _service;
    private ConnectionMultiplexer? _named;

    private RedisSession(ConnectionMultiplexer redis, ConnectionMultiplexer? sentinels, string? service) =>
        (Redis, _sentinels, _service) = (redis, sentinels, service);

    public ConnectionMultiplexer Redis { get; }

    /// <summary>To the nodes that the address names, which may be more than it uses.</summary>
    public ConnectionMultiplexer Named => _named ?? Redis;

    /// <summary>One, or in a Redis Cluster one for each shard.</summary>
    public IServer[] Primaries { get; private set; } = [];

    /// <summary>The other nodes that it has learnt of, through which a Redis Cluster can be found again.</summary>
    public IEnumerable<EndPoint> KnownNodes => IsCluster ? Redis.GetEndPoints() : [];

    private bool IsCluster => Array.Exists(Redis.GetServers(), server => server.ServerType == ServerType.Cluster);

    public static async Task<RedisSession> Open(ConfigurationOptions options, TextWriter log)
    {
        var session = options.ServiceName is { Length: > 0 } service
            ? await ThroughSentinels(options, service, log)
            : new RedisSession(await ConnectionMultiplexer.ConnectAsync(options, log), sentinels: null, service: null);
        try
        {
            session.Primaries = await session.FindPrimaries();
            return session.IsCluster || session.Redis.GetEndPoints().Length == 1 ? session : await session.ToItsOnePrimary(options, log);
        }
        catch (Exception failure)
        {
            session.Dispose();
            if (IsTrouble(failure))
            {
                throw new NoPrimaryException(failure);
            }

            throw;
        }
    }

    public static bool IsTrouble(Exception failure) =>
        failure is RedisException or RedisCommandException or TimeoutException or NoPrimaryException or ObjectDisposedException
        || Transience.IsOfAClosedConnection(failure);

    /// <summary>A section of a node's INFO. Empty where that is forbidden, as on some managed services.</summary>
    public static async Task<Dictionary<string, string>> Info(IServer server, string section)
    {
        try
        {
            return (await server.InfoAsync(section)).SelectMany(group => group).DistinctBy(pair => pair.Key).ToDictionary();
        }
        catch (Exception failure) when (failure is RedisServerException or RedisCommandException)
        {
            await server.PingAsync();
            return [];
        }
    }

    /// <summary>Whether the same nodes are still the primaries, and answer.</summary>
    public async Task<bool> IsCurrent()
    {
        try
        {
            var now = (await FindPrimaries()).Select(server => server.EndPoint).ToHashSet();
            return now.SetEquals(Primaries.Select(server => server.EndPoint));
        }
        catch (Exception failure) when (IsTrouble(failure))
        {
            return false;
        }
    }

    public void Dispose()
    {
        Redis.Dispose();
        _sentinels?.Dispose();
        _named?.Dispose();
    }

    // To the primary alone. A former one can believe for ten seconds that it still is, and would lose every write.
    private static async Task<RedisSession> ThroughSentinels(ConfigurationOptions options, string service, TextWriter log)
    {
        var sentinels = await ConnectionMultiplexer.SentinelConnectAsync(options, log);
        try
        {
            var direct = Only(await PrimaryOf(sentinels, service), options);
            return new RedisSession(await ConnectionMultiplexer.ConnectAsync(direct, log), sentinels, service);
        }
        catch (Exception failure)
        {
            sentinels.Dispose();
            if (IsTrouble(failure))
            {
                throw new NoPrimaryException(failure);
            }

            throw;
        }
    }

    private static ConfigurationOptions Only(EndPoint node, ConfigurationOptions options)
    {
        var direct = options.Clone();
        direct.ServiceName = null;
        direct.EndPoints.Clear();
        direct.EndPoints.Add(node);
        return direct;
    }

    private static async Task<EndPoint> PrimaryOf(ConnectionMultiplexer sentinels, string service) =>
        await FirstAnswer(sentinels, sentinel => sentinel.SentinelGetMasterAddressByNameAsync(service))
        ?? throw new UnreachableException($"Sentinel watches no service called '{service}'. Check serviceName.");

    // A node that is frozen must not hold up the others' answers.
    private static async Task<T> FirstAnswer<T>(ConnectionMultiplexer nodes, Func<IServer, Task<T>> ask)
    {
        var asking = nodes.GetServers().Where(server => server.IsConnected).Select(ask).ToList();
        asking.ForEach(question => question.Ignore());
        await foreach (var answer in Task.WhenEach(asking))
        {
            if (answer.IsCompletedSuccessfully)
            {
                return answer.Result;
            }
        }

        throw new NoPrimaryException(asking.FirstOrDefault()?.Exception);
    }

    private static async Task RequirePrimary(IServer server)
    {
        await server.PingAsync();
        if (server.IsReplica || (await Info(server, "replication")).GetValueOrDefault("role", "master") != "master")
        {
            throw new NoPrimaryException();
        }
    }

    // A former primary that is started again has old data, and must never be mistaken for the present one.
    private async Task<RedisSession> ToItsOnePrimary(ConfigurationOptions options, TextWriter log)
    {
        var infos = await Task.WhenAll(Primaries.Select(server => Info(server, "replication")));
        if (infos.DistinctBy(info => info.GetValueOrDefault("master_replid")).Count() > 1)
        {
            var places = string.Join(" and ", Primaries.Select(server => EndPointCollection.ToString(server.EndPoint)));
            throw new UnreachableException(
                $"Redis has more than one primary, at {places}. Make the one with the older data a replica of the other.");
        }

        var direct = await Open(Only(Primaries[0].EndPoint, options), log);
        direct._named = Redis;
        return direct;
    }

    private async Task<IServer[]> FindPrimaries()
    {
        var primaries = await Candidates();
        await Task.WhenAll(primaries.Select(RequirePrimary));
        return primaries is [] ? throw new NoPrimaryException() : primaries;
    }

    private async Task<IServer[]> Candidates()
    {
        var servers = Redis.GetServers();
        if (IsCluster)
        {
            var cluster = await FirstAnswer(Redis, server => server.ClusterNodesAsync());
            var shards = (cluster?.Nodes ?? []).Where(node => !node.IsReplica && node.Slots.Count > 0);
            return [.. shards.Select(node => ServerAt(node.EndPoint))];
        }

        if (_sentinels is { IsConnected: true })
        {
            return [ServerAt(await PrimaryOf(_sentinels, _service!))];
        }

        return Array.FindAll(servers, server => server is { IsConnected: true, IsReplica: false });

        IServer ServerAt(EndPoint? node) => Array.Find(servers, server => server.EndPoint.Equals(node)) ?? throw new NoPrimaryException();
    }
}
