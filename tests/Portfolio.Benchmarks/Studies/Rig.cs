using Portfolio.Client.Connections;
using Portfolio.Peers;

namespace Portfolio.Benchmarks.Studies;

internal sealed record RigOptions
{
    public int Workers { get; init; } = 1;

    /// <summary>As its object store.</summary>
    public bool HasFolder { get; init; } = true;

    public (string, string)[] Environment { get; init; } = [];

    /// <summary>Null for the portfolio command.</summary>
    public string[]? Program { get; init; }
}

/// <summary>A Redis with silo processes, and a client of them.</summary>
internal sealed record Rig(Scratch Scratch, LocalCluster Cluster, ChildProcess[] Silos, Connection Connection) : IAsyncDisposable
{
    private const string Objects = "objects";

    public string ObjectFolder => Scratch[Objects];

    public static async Task<Rig> Start(int silos, RigOptions options)
    {
        var scratch = new Scratch();
        var cluster = new LocalCluster(scratch.Root) { Program = options.Program ?? ChildProcess.Portfolio };
        try
        {
            await cluster.StartRedis();
            string[] arguments = options.HasFolder ? ["--object-store", scratch[Objects]] : [];
            cluster.Variables = options.Environment;
            var started = await Task.WhenAll(Enumerable.Range(0, silos).Select(_ => cluster.StartSilo(options.Workers, arguments)));
            var connection = await ClusterClient.Connect(new RedisAddress(cluster.Address), tls: null, CancellationToken.None);
            return new Rig(scratch, cluster, started, connection);
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Connection.DisposeAsync();
        Cluster.Dispose();
        Scratch.Dispose();
    }
}
