using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

/// <summary>Connects to a cluster.</summary>
internal static class ClusterClient
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    /// <param name="address">The cluster.</param>
    /// <param name="tls">Null for none.</param>
    /// <param name="cancellation">Ctrl-C.</param>
    /// <param name="observe">Adds logging and telemetry to its host.</param>
    /// <param name="engineVersion">Lets a test be a client of another release.</param>
    public static async Task<Connection> Connect(
        RedisAddress address, MutualTls? tls, CancellationToken cancellation,
        Action<HostApplicationBuilder>? observe = null, int engineVersion = Engine.Version)
    {
        var redis = await ConnectToRedis(address, cancellation);
        Patience? patience = null;
        var host = Build(redis, tls, observe, failure => NoteFailure(patience!, failure));
        // A client has nothing to save, and its cluster may be gone.
        var connection = new Connection(host.Services, address.Endpoints, () => host.Close(TimeSpan.FromSeconds(1), redis))
        {
            LatestHeartbeat = () => host.Services.GetRequiredService<GatewayList>().LatestHeartbeat(),
            Memory = () => RedisMemory.Of(redis),
        };
        patience = connection.NewPatience();
        try
        {
            await Start(host, patience, cancellation);
            var edition = Edition.Current with { EngineVersion = engineVersion };
            await connection.Call(() => connection.Grains.GetGrain<ICatalogGrain>(0).Greet(edition.Number), cancellation);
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

    private static async Task<IConnectionMultiplexer> ConnectToRedis(RedisAddress address, CancellationToken cancellation)
    {
        var connecting = address.Connect();
        try
        {
            return await connecting.WaitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            // It cannot be stopped, and would stay open for as long as the program runs.
            _ = CloseOnceOpen().Quietly();
            throw;
        }

        async Task CloseOnceOpen() => (await connecting).Dispose();
    }

    private static IHost Build(
        IConnectionMultiplexer redis, MutualTls? tls, Action<HostApplicationBuilder>? observe, Action<Exception> noteFailure)
    {
        var builder = Hosts.NewBuilder();
        observe?.Invoke(builder);
        builder.UseOrleansClient(client =>
        {
            client.UseRedisClustering(options => (options.ConfigurationOptions, options.CreateMultiplexer) = (new(), _ => Task.FromResult((redis, true))));
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = GatewayList.RefreshPeriod);
            client.Services.RemoveAll<IGatewayListProvider>().AddSingleton<GatewayList>();
            client.Services.AddSingleton<IGatewayListProvider>(provider => provider.GetRequiredService<GatewayList>());
            client.Configure<ClientMessagingOptions>(messaging => messaging.ResponseTimeout = TimeSpan.FromSeconds(3));
            client.Configure<ConnectionOptions>(connections => connections.OpenConnectionTimeout = TimeSpan.FromSeconds(2));
            client.UseConnectionRetryFilter(async (failure, stop) =>
            {
                noteFailure(failure);
                await Task.Delay(RetryDelay, stop);
                return true;
            });
            _ = tls is null ? client : client.UseTls(tls.Configure);
        });
        return builder.Build();
    }

    // Orleans has one exception type for a timeout, a refusal, and its own pause after either.
    private static void NoteFailure(Patience patience, Exception failure)
    {
        var cause = failure.GetBaseException();
        if (!cause.Message.Contains("will retry after", StringComparison.Ordinal))
        {
            patience.Note(timedOut: cause is TimeoutException || cause.Message.Contains("timed out", StringComparison.Ordinal));
        }
    }

    // Orleans would retry a refused connection for ever.
    private static async Task Start(IHost host, Patience patience, CancellationToken cancellation)
    {
        using var giveUp = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var starting = Task.Run(() => host.StartAsync(giveUp.Token), giveUp.Token);
        while (await Task.WhenAny(starting, Task.Delay(RetryDelay, giveUp.Token)) != starting && !giveUp.IsCancellationRequested)
        {
            await (await patience.IsSpent() ? giveUp.CancelAsync() : Task.CompletedTask);
        }

        await starting.WaitAsync(giveUp.Token);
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
