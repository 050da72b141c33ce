using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Runtime.MembershipService.SiloMetadata;
using Orleans.Serialization;
using Orleans.Storage;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Studies;
using Portfolio.Silo.Workers;

namespace Portfolio.Silo.Hosting;

/// <summary>What embedded and clustered silos, and clients, have in common.</summary>
internal static class SiloServices
{
    public const string ClusterName = "portfolio";
    public const long DefaultCacheBytes = 4L << 30;

    /// <summary>A host that reads no settings files and leaves signals to the command.</summary>
    public static HostApplicationBuilder NewHost(string serviceName)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.AddSingleton<IHostLifetime, QuietLifetime>();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(20));
        builder.Services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterName);
        builder.AddTelemetry(serviceName);
        return builder;
    }

    /// <summary>The caller adds membership, and grain storage as the plain <see cref="IGrainStorage"/> service.</summary>
    public static ISiloBuilder AddPortfolio(this ISiloBuilder silo, int workers, long cacheBytes, bool usesReminders)
    {
        silo.UseSiloMetadata(SiloRoster.Describe(workers));
        var services = silo.Services;
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton<IWorkers>(_ => new WorkerPool(workers));
        services.AddSingleton(new StudyOptions(usesReminders)).AddSingleton<Store>().AddSingleton<ScenarioRunner>().AddSingleton<SiloRoster>();
        services.AddSingleton<ISiloRoster>(provider => provider.GetRequiredService<SiloRoster>());
        services.AddSingleton(provider => new MarketCache(hash => DataSetTransfer.Download(provider.GetRequiredService<Store>(), hash), cacheBytes));
        // Binary, since results are mostly bytes that JSON would grow by a third.
        services.AddSingleton<IGrainStorageSerializer>(provider => new OrleansGrainStorageSerializer(provider.GetRequiredService<Serializer>()));
        return silo;
    }

    private sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
