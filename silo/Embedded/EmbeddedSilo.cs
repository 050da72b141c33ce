using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Storage;
using Portfolio.Silo.Hosting;
using Portfolio.Silo.Telemetry;

namespace Portfolio.Silo.Embedded;

/// <summary>A whole cluster of one silo inside the command's process, on loopback, with no gateway.</summary>
/// <remarks>It starts at once and is given its folder later, so that a command can check its input meanwhile and leave nothing behind.</remarks>
internal sealed class EmbeddedSilo : IDisposable
{
    /// <summary>A silo needs time to checkpoint.</summary>
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(20);

    private readonly Task<IHost> _host;
    private StateFolder? _folder;
    private StateDatabase? _database;
    private bool _isHandedOver;

    /// <param name="workers">Threads for backtests.</param>
    /// <param name="replace">Lets a test put in services of its own.</param>
    /// <param name="telemetry">Null sends none.</param>
    public EmbeddedSilo(int workers, Action<IServiceCollection>? replace = null, TelemetrySetup? telemetry = null) =>
        _host = Task.Run(() => StartHost(workers, replace, telemetry));

    public static async Task<Connection> Start(
        string stateFolder, int workers, Action<IServiceCollection>? replace = null, TelemetrySetup? telemetry = null)
    {
        using var silo = new EmbeddedSilo(workers, replace, telemetry);
        return await silo.Open(stateFolder, isOwner: true);
    }

    /// <summary>As the owner, also on a full disk.</summary>
    public static async Task<Connection> StartToDelete(string stateFolder)
    {
        using var silo = new EmbeddedSilo(workers: 0);
        return await silo.Open(stateFolder, isOwner: true, freesRoom: true);
    }

    /// <summary>To read or cancel, beside any process that owns the folder.</summary>
    public static async Task<Connection> Visit(string stateFolder)
    {
        using var silo = new EmbeddedSilo(workers: 0);
        return await silo.Open(stateFolder, isOwner: false);
    }

    /// <summary>To read alone. It neither creates nor upgrades the folder.</summary>
    public static async Task<Connection> View(StateFolder folder)
    {
        var values = new ReadOnlyState(folder);
        var host = await new EmbeddedSilo(workers: 0, services => services.AddSingleton<IValueStore>(values))._host;
        return new Connection(host.Services, folder.Path, () => host.Close(LongestStop, values))
        {
            Local = new LocalSilo(folder, host.Services.GetRequiredService<MarketCache>()),
        };
    }

    public static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    /// <summary>Creates the folder if need be. From then on, it is the connection that stops the silo and lets go of the folder.</summary>
    public async Task<Connection> Open(string stateFolder, bool isOwner, bool freesRoom = false)
    {
        _folder = new StateFolder(stateFolder, isOwner) { FreesRoom = freesRoom };
        _database = new StateDatabase(_folder);
        // With no room for it, or with damage, the store can still be read as it is.
        await Format1Upgrade.Run(_database, CancellationToken.None).Quietly();
        var host = await _host;
        _isHandedOver = true;
        return new Connection(host.Services, _folder.Path, () => host.Close(LongestStop, _database, _folder))
        {
            Local = new LocalSilo(_folder, host.Services.GetRequiredService<MarketCache>()),
        };
    }

    public void Dispose()
    {
        if (!_isHandedOver)
        {
            _database?.Dispose();
            _folder?.Dispose();
            // No grain has run, so an error need not wait for this.
            _host.ContinueWith(host => host.Result.Close(LongestStop), TaskScheduler.Default).Unwrap().Ignore();
        }
    }

    private async Task<IHost> StartHost(int workers, Action<IServiceCollection>? replace, TelemetrySetup? telemetry)
    {
        var builder = SiloServices.NewHost(telemetry);
        builder.UseOrleans(silo => silo
            .UseLocalhostClustering(FreePort(), gatewayPort: 0, serviceId: Hosts.ClusterName, clusterId: Hosts.ClusterName)
            .AddPortfolio(workers, SiloServices.DefaultCacheBytes, usesReminders: false));
        // Only grains ask for these, and there are none until the folder is open.
        builder.Services.AddSingleton(_ => _database!).AddSingleton<IValueStore>(_ => _database!);
        replace?.Invoke(builder.Services);
        var host = builder.Build();
        await host.StartAsync();
        return host;
    }
}
