using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using Portfolio.Core;
using Portfolio.Grains;
using Portfolio.Grains.Studies;
using Portfolio.Silo.Hosting;

namespace Portfolio.Silo.Cluster;

/// <summary>Connects a command to a cluster.</summary>
internal static class ClusterClient
{
    /// <summary>Orleans would retry a refused connection for ever.</summary>
    private static readonly TimeSpan Deadline = TimeSpan.FromSeconds(10);

    public static async Task<Connection> Connect(RedisAddress address, MutualTls? tls, CancellationToken cancellation, int engineVersion = Engine.Version)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(Deadline);
        var redis = await address.Connect();
        var builder = SiloServices.NewHost("portfolio");
        builder.UseOrleansClient(client =>
        {
            client.UseRedisClustering(options => (options.ConfigurationOptions, options.CreateMultiplexer) = (new(), _ => Task.FromResult((redis, true))));
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayList.RefreshPeriod);
            client.Services.RemoveAll<IGatewayListProvider>().AddSingleton<IGatewayListProvider, GatewayList>();
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(3));
            client.Configure<ConnectionOptions>(connections => connections.OpenConnectionTimeout = TimeSpan.FromSeconds(2));
            client.UseConnectionRetryFilter(async (_, stop) =>
            {
                await Task.Delay(250, stop);
                return true;
            });
            _ = tls is null ? client : client.UseTls(tls.Configure);
        });
        var host = builder.Build();
        var connection = new Connection(host, address.Endpoints, isEmbedded: false, redis);
        try
        {
            await host.StartAsync(deadline.Token).WaitAsync(deadline.Token);
            await connection.Call(() => connection.Grains.GetGrain<ICatalogGrain>(0).Greet(engineVersion), deadline.Token);
            return connection;
        }
        catch (Exception failure)
        {
            var problem = failure is RefusedException || cancellation.IsCancellationRequested ? null : await Diagnose(host, address, tls is not null);
            await connection.DisposeAsync();
            if (problem is null)
            {
                throw;
            }

            throw new UnreachableException(problem);
        }
    }

    private static async Task<string> Diagnose(IHost host, RedisAddress address, bool hasTls)
    {
        var listing = host.Services.GetRequiredService<IGatewayListProvider>().GetGateways().WaitAsync(TimeSpan.FromSeconds(1));
        await ((Task)listing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return listing is { IsCompletedSuccessfully: true, Result: [_, ..] gateways }
            ? $"The cluster at {address.Endpoints} lists silos at {Text.Sample([.. gateways.Select(gateway => gateway.Authority).Distinct()])}, and none accepted this client. They may be down, or "
                + (hasTls ? "they may not trust this certificate, or not use TLS." : "they may need a certificate: see --tls-certificate.")
            : $"No silo is running in the cluster at {address.Endpoints}. Start one with 'portfolio silo'.";
    }
}
