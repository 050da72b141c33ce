using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Runtime.MembershipService.SiloMetadata;
using Portfolio.Client.Connections;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Crews;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Studies;
using Portfolio.Grains.Supervision;
using Portfolio.Silo.Telemetry;
using Portfolio.Silo.Workers;

namespace Portfolio.Silo.Hosting;

/// <summary>What embedded and clustered silos have in common.</summary>
internal static class SiloServices
{
    public const long DefaultCacheBytes = 4L << 30;

    /// <summary>Far more than the grains in use at once. Orleans' default of a million would keep every scenario's address.</summary>
    private const int CachedAddresses = 10_000;

    /// <param name="telemetry">Null sends none.</param>
    public static HostApplicationBuilder NewHost(TelemetrySetup? telemetry)
    {
        var builder = Hosts.NewBuilder();
        builder.Observe(telemetry);
        return builder;
    }

    public static void Observe(this HostApplicationBuilder builder, TelemetrySetup? telemetry)
    {
        builder.Logging.SetMinimumLevel(LogLevel.Warning).AddFilter(Instruments.Name, LogLevel.Information);
        // A study logs its store's trouble once, where the provider would for every try. The others warn of choices made on purpose.
        builder.Logging.AddFilter("Orleans.Persistence", LogLevel.None);
        builder.Logging.AddFilter("Orleans.Runtime.Silo", LogLevel.Error).AddFilter("Orleans.Hosting", LogLevel.Error);
        // Orleans retries placing a crew on a silo that is joining or leaving, and each try is a warning.
        builder.Logging.AddFilter("Polly", LogLevel.Error);
        telemetry?.AddTo(builder);
    }

    /// <summary>The caller adds membership, an <see cref="IValueStore"/>, and any <see cref="IObjectStore"/>.</summary>
    public static ISiloBuilder AddPortfolio(this ISiloBuilder silo, int workers, long cacheBytes, bool usesReminders)
    {
        silo.UseSiloMetadata(SiloRoster.Describe(workers));
        silo.Configure<GrainDirectoryOptions>(directory => directory.CacheSize = CachedAddresses);
        silo.AddPlacementDirector<CrewPlacement, CrewDirector>();
        silo.Services.AddSingleton<SiloRoster>().AddSingleton<ISiloRoster>(provider => provider.GetRequiredService<SiloRoster>());
        silo.Services.AddSingleton<IWorkers>(_ => new WorkerPool(workers)).AddGrainServices(cacheBytes, usesReminders, TaskScheduler.Default);
        return silo;
    }

    /// <summary>All that the grains need besides a host, a store and workers.</summary>
    public static IServiceCollection AddGrainServices(
        this IServiceCollection services, long cacheBytes, bool usesReminders, TaskScheduler background)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(new StudyOptions(usesReminders)).AddSingleton<Store>().AddSingleton<StudyIndex>();
        services.AddSingleton<FailoverWatch>();
        services.AddSingleton<ScenarioRunner>().AddSingleton<ScenarioSupervisor>().AddSingleton<Quarantine>();
        services.AddSingleton<ObjectStore>().AddSingleton<DataChunks>().AddSingleton<PageReader>().AddSingleton<ObjectSweep>();
        services.AddSingleton(provider => ActivatorUtilities.CreateInstance<Packer>(provider, background));
        return services.AddSingleton(provider =>
            new MarketCache(provider.GetRequiredService<DataChunks>().Download, cacheBytes, background));
    }
}
