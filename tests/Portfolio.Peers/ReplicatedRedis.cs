namespace Portfolio.Peers;

internal enum Replication
{
    /// <summary>A primary and a replica, which someone must promote.</summary>
    ByHand,
    Sentinel,

    /// <summary>Three shards, each with a replica.</summary>
    Cluster,
}

/// <summary>Redis with replicas, on loopback, in which a primary can be lost.</summary>
internal sealed class ReplicatedRedis(string folder, Replication kind) : IDisposable
{
    private const string Service = "studies";
    private const int Slots = 16384;

    private readonly List<LocalCluster> _nodes = [];
    private readonly List<(LocalCluster Primary, LocalCluster Replica)> _shards = [];
    private ChildProcess? _sentinel;

    public string Address { get; private set; } = "";

    public int ShardCount => _shards.Count;

    public async Task Start()
    {
        for (var shard = 0; shard < (kind == Replication.Cluster ? 3 : 1); shard++)
        {
            _shards.Add((await StartNode(), await StartNode()));
        }

        if (kind == Replication.Cluster)
        {
            await JoinShards();
        }
        else
        {
            await _shards[0].Replica.RedisCli("replicaof", "127.0.0.1", $"{_shards[0].Primary.Port}");
        }

        foreach (var (_, replica) in _shards)
        {
            await Until(replica, "master_link_status:up", "info", "replication");
        }

        Address = kind switch
        {
            Replication.Sentinel => $"127.0.0.1:{await StartSentinel()},serviceName={Service}",
            _ => string.Join(',', _nodes.Select(node => $"127.0.0.1:{node.Port}")),
        } + $",password={LocalCluster.Password}";
    }

    /// <summary>From now on the shard's replica gets no write.</summary>
    public async Task CutOffReplica(int shard)
    {
        await _shards[shard].Replica.RedisCli("config", "set", "masterauth", "wrong");
        await _shards[shard].Replica.RedisCli("client", "kill", "type", "master");
    }

    /// <summary>Returns when the replica has taken over.</summary>
    /// <param name="shard">Whose primary.</param>
    /// <param name="signal">KILL, or STOP for one that only freezes.</param>
    public async Task LosePrimary(int shard, string signal)
    {
        var (primary, replica) = _shards[shard];
        primary.Redis.Signal(signal);
        if (kind == Replication.ByHand)
        {
            await replica.RedisCli("replicaof", "no", "one");
        }

        await Until(replica, "role:master", "info", "replication");
    }

    /// <summary>A primary that was frozen goes on, and at first believes that it still is one.</summary>
    public void Thaw(int shard) => _shards[shard].Primary.Redis.Signal("CONT");

    /// <summary>A primary that was killed starts again as one, on its port and with the data that it had.</summary>
    public Task Restart(int shard) => _shards[shard].Primary.StartRedis("--port", $"{_shards[shard].Primary.Port}");

    public void Dispose()
    {
        _sentinel?.Dispose();
        _nodes.ForEach(node => node.Dispose());
    }

    private static async Task Until(LocalCluster node, string expected, params string[] command)
    {
        for (var deadline = DateTime.UtcNow.AddSeconds(90); !(await node.RedisCli(command)).Contains(expected, StringComparison.Ordinal);)
        {
            await Task.Delay(100);
            if (DateTime.UtcNow > deadline)
            {
                throw new InvalidOperationException($"Redis never said {expected}: {node.Redis.Out}");
            }
        }
    }

    private async Task<LocalCluster> StartNode()
    {
        var home = Directory.CreateDirectory(Path.Combine(folder, $"node{_nodes.Count}")).FullName;
        var node = new LocalCluster(home, "--masterauth", LocalCluster.Password, "--repl-diskless-sync-delay", "0");
        _nodes.Add(node);
        string[] inACluster =
        [
            "--cluster-enabled", "yes", "--cluster-port", $"{LocalCluster.FreePort()}",
            "--cluster-node-timeout", "2000", "--cluster-replica-validity-factor", "0",
        ];
        await node.StartRedis(kind == Replication.Cluster ? inACluster : []);
        return node;
    }

    private async Task JoinShards()
    {
        foreach (var (shard, (primary, _)) in _shards.Index())
        {
            var (first, end) = (Slots * shard / ShardCount, Slots * (shard + 1) / ShardCount);
            await primary.RedisCli("cluster", "addslotsrange", $"{first}", $"{end - 1}");
            await primary.RedisCli("cluster", "set-config-epoch", $"{shard + 1}");
        }

        foreach (var (index, node) in _nodes.Index())
        {
            var bus = (await node.RedisCli("config", "get", "cluster-port")).Split('\n')[1];
            await Task.WhenAll(_nodes.Take(index).Select(other => other.RedisCli("cluster", "meet", "127.0.0.1", $"{node.Port}", bus)));
        }

        foreach (var (primary, replica) in _shards)
        {
            var id = await primary.RedisCli("cluster", "myid");
            await Until(replica, "OK", "cluster", "replicate", id);
            // Only a node that knows of the replica votes for it.
            await Task.WhenAll(_nodes.Select(node => Until(node, $"slave {id}", "cluster", "nodes")));
        }

        await Task.WhenAll(_nodes.Select(node => Until(node, "cluster_state:ok", "cluster", "info")));
    }

    private async Task<int> StartSentinel()
    {
        var (port, settings) = (LocalCluster.FreePort(), Path.Combine(folder, "sentinel.conf"));
        await File.WriteAllTextAsync(settings, $"""
            bind 127.0.0.1
            port {port}
            requirepass {LocalCluster.Password}
            sentinel monitor {Service} 127.0.0.1 {_shards[0].Primary.Port} 1
            sentinel auth-pass {Service} {LocalCluster.Password}
            sentinel down-after-milliseconds {Service} 2000
            sentinel failover-timeout {Service} 5000
            """);
        _sentinel = new ChildProcess(["redis-server", settings, "--sentinel"]);
        await LocalCluster.WaitFor(_sentinel, () => _sentinel.Out.Contains("+slave", StringComparison.Ordinal));
        return port;
    }
}
