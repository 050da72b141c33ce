using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Studies;
using Portfolio.Silo.Hosting;
using Portfolio.Silo.Objects;
using Portfolio.Silo.Workers;

namespace Portfolio.Silo.Cluster;

/// <summary>One silo of a cluster whose membership, state and reminders are in Redis.</summary>
/// <param name="Redis">The cluster.</param>
/// <param name="Endpoints">Already checked.</param>
/// <param name="Tls">Null for none.</param>
/// <param name="Workers">Threads for backtests.</param>
/// <param name="CacheBytes">Memory for data sets.</param>
/// <param name="HealthFile">Touched every second while the silo is an active member.</param>
internal sealed record ClusterSilo(RedisAddress Redis, SiloEndpoints Endpoints, MutualTls? Tls, int Workers, long CacheBytes, string? HealthFile)
{
    /// <summary>Less than the 30 s that supervisors commonly allow.</summary>
    private static readonly TimeSpan LongestLeaving = TimeSpan.FromSeconds(25);

    /// <summary>Null keeps everything in Redis.</summary>
    public ObjectStoreAddress? ObjectStore { get; init; }

    /// <summary>Lets a benchmark put in services of its own.</summary>
    public Action<IServiceCollection>? Replace { get; init; }

    /// <summary>Runs until it is told to stop, and then hands its work over.</summary>
    public async Task Run(CancellationToken stop)
    {
        using var redis = await RedisLink.Open(Redis, SiloConsole.Warn, stop);
        var objects = new ClusterObjects(redis, ObjectStore);
        using var host = Build(redis, objects);
        var (logger, membership) = (host.Services.GetRequiredService<ILogger<ClusterSilo>>(), host.Services.GetRequiredService<Membership>());
        redis.OnChange = isAnswering => logger.RedisChanged(Redis.Endpoints, isAnswering ? "answers again" : "is not answering");
        (await RedisDurability.Warnings(redis.Named)).ForEach(warning => logger.AtRisk(warning));
        await Join(host, membership, objects, logger, stop);
        try
        {
            await RefuseOtherEditions(host.Services.GetRequiredService<SiloRoster>(), stop);
            await CheckHealth(membership, objects, stop);
            var address = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress.Endpoint;
            logger.Ready(address, Workers, Redis.Endpoints, objects.Own);
            Upgrade(host.Services.GetRequiredService<IValueStore>(), logger, stop).Ignore();
            host.Services.GetRequiredService<FailoverWatch>().Run(stop).Ignore();
            while (true)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
                await CheckHealth(membership, objects, stop);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            logger.Leaving();
        }
        finally
        {
            await Leave(host);
        }
    }

    private static async Task Join(IHost host, Membership membership, ClusterObjects objects, ILogger logger, CancellationToken stop)
    {
        try
        {
            await objects.RefuseAnotherStore().WaitAsync(stop);
            await membership.RefuseUnlikeSilos(objects.Own, stop);
            await objects.Join(logger).WaitAsync(stop);
            await host.StartAsync(stop);
        }
        catch (Exception failure) when (!stop.IsCancellationRequested && failure is not (InputException or RefusedException))
        {
            throw new UnreachableException(
                "The silo could not join the cluster. Check that Redis takes writes: past its maxmemory, raise that for a while. "
                + $"Check that every silo has the same TLS settings. {failure.GetBaseException().Message}");
        }
    }

    // Orleans would try for two minutes to tell a Redis that is down.
    private static async Task Leave(IHost host)
    {
        try
        {
            await host.StopAsync(CancellationToken.None).WaitAsync(LongestLeaving);
        }
        catch (TimeoutException)
        {
            Exit("This silo could not hand its work over, as when Redis is down. The others will take it from its checkpoints.");
        }
    }

    // For silos that join at the same moment. Metadata arrives just after joining.
    private static async Task RefuseOtherEditions(SiloRoster roster, CancellationToken stop)
    {
        await Task.Delay(TimeSpan.FromMilliseconds(300), stop);
        roster.Editions.ToList().ForEach(edition => edition.RefuseUnlessCurrent("The cluster"));
    }

    private static async Task Upgrade(IValueStore values, ILogger logger, CancellationToken stop)
    {
        try
        {
            await Format1Upgrade.Run(values, stop);
        }
        catch (Exception failure) when (!stop.IsCancellationRequested)
        {
            logger.AtRisk($"Some values from an earlier release have no checksum yet. The next silo to start will add them. {failure.Message}");
        }
    }

    // With no handing over, which would write to a store that is no longer the one it knew.
    private static void Exit(string reason)
    {
        Console.Error.WriteLine(RedisAddress.Redact($"error: {reason}"));
        Environment.Exit(1);
    }

    private async Task CheckHealth(Membership membership, ClusterObjects objects, CancellationToken stop)
    {
        var (conflict, check) = (objects.Conflict(), membership.IsForgotten(stop));
        await Task.WhenAll(conflict, check).WaitAsync(stop).Quietly();
        if (check is { IsCompletedSuccessfully: true, Result: true })
        {
            Exit($"Redis at {Redis.Endpoints} has lost its data, or gone back to an older copy, so this silo must stop. "
                + "Start it again, and run again any study that is gone.");
        }

        if (conflict is { IsCompletedSuccessfully: true, Result: { } reason })
        {
            Exit(reason);
        }

        if (HealthFile is not null && check.IsCompletedSuccessfully)
        {
            File.WriteAllText(HealthFile, "");
            File.SetLastWriteTimeUtc(HealthFile, DateTime.UtcNow);
        }
    }

    private IHost Build(RedisLink redis, ClusterObjects objects)
    {
        var builder = SiloServices.NewHost(new("portfolio-silo", SiloConsole.Warn));
        builder.Logging.AddSiloConsole();
        builder.UseOrleans(silo =>
        {
            // The providers get the connection and an empty configuration, so the password is in no options that Orleans might log.
            var members = Task.FromResult((RedisForOrleans.ForMembership(redis), true));
            var reminders = Task.FromResult((RedisForOrleans.ForReminders(redis), true));
            silo.UseRedisClustering(options => (options.ConfigurationOptions, options.CreateMultiplexer) = (new(), _ => members));
            silo.UseRedisReminderService(options => (options.ConfigurationOptions, options.CreateMultiplexer) = (new(), _ => reminders));
            silo.Configure<SiloOptions>(options => options.SiloName = SiloName.New(Tls is not null, objects.Own).Text);
            silo.AddPortfolio(Workers, CacheBytes, usesReminders: true).Configure<EndpointOptions>(Endpoints.Configure).Configure<ClusterMembershipOptions>(DetectFailuresQuickly);
            silo.Configure<SiloMessagingOptions>(messaging => messaging.ResponseTimeout = messaging.SystemResponseTimeout = TimeSpan.FromSeconds(5));
            silo.Configure<ReminderOptions>(options =>
                (options.MinimumReminderPeriod, options.RefreshReminderListPeriod) = (StudyGrain.ReminderPeriod, TimeSpan.FromSeconds(5)));
            _ = Tls is null ? silo : silo.UseTls(Tls.Configure);
        });
        builder.Services.AddSingleton<IValueStore>(new RedisValues(redis, createsTogether: ObjectStore is not null)).AddSingleton<Membership>();
        builder.Services.AddSingleton<IFatalErrorHandler, ExitWhenVotedDead>().AddSingleton<IStudyJudge, SiloJudge>();
        // Only grains ask for it, and there are none until the silo has joined.
        _ = ObjectStore is null ? null : builder.Services.AddSingleton(_ => objects.Objects);
        Replace?.Invoke(builder.Services);
        return builder.Build();
    }

    // With Orleans' defaults a dead silo's work waits 30 s, and a cluster restarted on new ports 100 s.
    private static void DetectFailuresQuickly(ClusterMembershipOptions membership)
    {
        (membership.ProbeTimeout, membership.IAmAliveTablePublishTimeout, membership.TableRefreshTimeout) = (TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(5));
        membership.MaxJoinAttemptTime = TimeSpan.FromSeconds(60);
    }

    /// <summary>Orleans would abort with a core dump. The others have taken over, so a plain exit lets a supervisor start it again.</summary>
    private sealed class ExitWhenVotedDead : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            Exit($"This silo must stop, and the others will take its work. {context} {exception?.Message}");
    }
}
