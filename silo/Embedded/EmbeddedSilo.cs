using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Storage;
using Portfolio.Silo.Hosting;

namespace Portfolio.Silo.Embedded;

/// <summary>A whole cluster of one silo inside the command's process, on loopback, with no gateway.</summary>
internal static class EmbeddedSilo
{
    /// <param name="stateFolder">Created if need be, and locked until the connection is disposed.</param>
    /// <param name="workers">Threads for backtests.</param>
    /// <param name="replace">Lets a test put in services of its own.</param>
    public static async Task<Connection> Start(string stateFolder, int workers, Action<IServiceCollection>? replace = null)
    {
        var database = new StateDatabase(stateFolder);
        try
        {
            var builder = SiloServices.NewHost("portfolio");
            builder.UseOrleans(silo => silo
                .UseLocalhostClustering(FreePort(), gatewayPort: 0, serviceId: SiloServices.ClusterName, clusterId: SiloServices.ClusterName)
                .AddPortfolio(workers, SiloServices.DefaultCacheBytes, usesReminders: false));
            builder.Services.AddSingleton(database).AddSingleton<IGrainStorage, SqliteGrainStorage>();
            replace?.Invoke(builder.Services);
            var host = builder.Build();
            await host.StartAsync();
            return new Connection(host, stateFolder, isEmbedded: true, database);
        }
        catch
        {
            database.Dispose();
            throw;
        }
    }

    public static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
