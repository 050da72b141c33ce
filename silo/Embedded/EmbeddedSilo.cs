using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Portfolio.Grains;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Hosting;

namespace Portfolio.Silo.Embedded;

/// <summary>A whole cluster of one silo inside the command's process, on loopback, with no gateway.</summary>
internal static class EmbeddedSilo
{
    /// <param name="stateFolder">Created if need be, and owned until the connection is disposed.</param>
    /// <param name="workers">Threads for backtests.</param>
    /// <param name="replace">Lets a test put in services of its own.</param>
    public static Task<Connection> Start(string stateFolder, int workers, Action<IServiceCollection>? replace = null) =>
        Start(new StateFolder(stateFolder, isOwner: true), workers, replace);

    /// <summary>To read or cancel, beside any process that owns the folder.</summary>
    public static Task<Connection> Visit(string stateFolder) => Start(new StateFolder(stateFolder, isOwner: false), workers: 0, replace: null);

    public static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    private static async Task<Connection> Start(StateFolder folder, int workers, Action<IServiceCollection>? replace)
    {
        StateDatabase? database = null;
        try
        {
            database = new StateDatabase(folder);
            // With no room for it, or with damage, the store can still be read as it is.
            await Format1Upgrade.Run(database, CancellationToken.None).Quietly();
            var builder = SiloServices.NewHost("portfolio");
            builder.UseOrleans(silo => silo
                .UseLocalhostClustering(FreePort(), gatewayPort: 0, serviceId: SiloServices.ClusterName, clusterId: SiloServices.ClusterName)
                .AddPortfolio(workers, SiloServices.DefaultCacheBytes, usesReminders: false));
            builder.Services.AddSingleton(folder).AddSingleton(database).AddSingleton<IValueStore>(database);
            replace?.Invoke(builder.Services);
            var host = builder.Build();
            await host.StartAsync();
            // A silo needs time to checkpoint.
            return new Connection(host.Services, folder.Path, isEmbedded: true, () => host.Close(TimeSpan.FromSeconds(20), database, folder));
        }
        catch
        {
            database?.Dispose();
            folder.Dispose();
            throw;
        }
    }
}
