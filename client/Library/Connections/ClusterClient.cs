using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Connections;

/// <summary>Connects to a cluster.</summary>
internal static class ClusterClient
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    /// <param name="address">The cluster.</param>
    /// <param name="tls">Null for none.</param>
    /// <param name="cancellation">Ctrl-C.</param>
    /// <param name="observe">Adds logging and telemetry to its host.</param>
    /// <param name="tell">Hears what it is waiting for, now and in later calls.</param>
    /// <param name="engineVersion">Lets a test be a client of another release.</param>
    public static async Task<Connection> Connect(
        RedisAddress address, MutualTls? tls, CancellationToken cancellation,
        Action<HostApplicationBuilder>? observe = null, Action<string>? tell = null, int engineVersion = Engine.Version)
    {
        tell ??= _ => { };
        var redis = await RedisLink.Open(address, tell, cancellation);
        Exception? latestFailure = null;
        var host = Build(redis, tls, observe, failure => latestFailure = failure);
        var diagnosis = new ClusterDiagnosis(redis, host.Services.GetRequiredService<SiloTable>(), address.Endpoints, tls is not null);
        // A client has nothing to save, and its cluster may be gone.
        var connection = new Connection(host.Services, address.Endpoints, () => host.Close(TimeSpan.FromSeconds(1), redis))
        {
            Diagnose = diagnosis.Of,
            Tell = tell,
            Memory = () => RedisMemory.Of(redis),
        };
        try
        {
            await Start(host, connection.NewPatience(), () => latestFailure, cancellation);
            diagnosis.WasAdmitted = true;
            var edition = Edition.Current with { EngineVersion = engineVersion };
            await connection.Call(() => connection.Grains.GetGrain<ICatalogGrain>(0).Greet(edition.Number), cancellation);
            return connection;
        }
        catch (Exception)
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    private static IHost Build(RedisLink redis, MutualTls? tls, Action<HostApplicationBuilder>? observe, Action<Exception> noteFailure)
    {
        var builder = Hosts.NewBuilder();
        observe?.Invoke(builder);
        builder.UseOrleansClient(client =>
        {
            client.UseRedisClustering(options =>
                (options.ConfigurationOptions, options.CreateMultiplexer) = (new(), _ => Task.FromResult((redis.Current, true))));
            var table = client.Services.Select(service => service.ImplementationType).First(typeof(IMembershipTable).IsAssignableFrom)!;
            client.Services.AddSingleton(services => new SiloTable(redis, services, table));
            client.Services.RemoveAll<IGatewayListProvider>().AddSingleton<IGatewayListProvider, GatewayList>();
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayList.RefreshPeriod);
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(3));
            client.Configure<ConnectionOptions>(connections => connections.OpenConnectionTimeout = TimeSpan.FromSeconds(2));
            client.UseConnectionRetryFilter(async (failure, stop) =>
            {
                // Orleans' own pause after a failure says nothing new.
                if (!failure.GetBaseException().Message.Contains("will retry after", StringComparison.Ordinal))
                {
                    noteFailure(failure);
                }

                await Task.Delay(RetryDelay, stop);
                return true;
            });
            if (tls is not null)
            {
                client.UseTls(tls.Configure);
            }
        });
        return builder.Build();
    }

    // Orleans would retry a refused connection for ever.
    private static async Task Start(IHost host, Patience patience, Func<Exception?> latestFailure, CancellationToken cancellation)
    {
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var starting = Task.Run(() => host.StartAsync(giveUp.Token), giveUp.Token);
        try
        {
            while (await Task.WhenAny(starting, Task.Delay(RetryDelay, cancellation)) != starting)
            {
                cancellation.ThrowIfCancellationRequested();
                await patience.Bear(latestFailure());
            }
        }
        catch (UnreachableException) when (starting.IsCompletedSuccessfully)
        {
            return;
        }
        catch (UnreachableException)
        {
            await giveUp.CancelAsync();
            throw;
        }

        await starting;
    }
}
