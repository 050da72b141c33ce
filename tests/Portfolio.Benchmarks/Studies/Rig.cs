using Portfolio.Peers;
using Portfolio.Silo.Cluster;
using Portfolio.Silo.Hosting;

namespace Portfolio.Benchmarks.Studies;

/// <summary>A Redis with one-worker silo processes, and a client of them.</summary>
internal sealed record Rig(Scratch Scratch, LocalCluster Cluster, Connection Connection) : IAsyncDisposable
{
    public static async Task<Rig> Start(int silos, params (string, string)[] environment)
    {
        var scratch = new Scratch();
        var cluster = new LocalCluster(scratch.Root);
        try
        {
            await cluster.StartRedis();
            await Task.WhenAll(Enumerable.Range(0, silos).Select(_ => cluster.StartSilo(environment: environment)));
            return new Rig(scratch, cluster, await ClusterClient.Connect(new RedisAddress(cluster.Address), tls: null, CancellationToken.None));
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
