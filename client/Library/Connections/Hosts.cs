using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;

namespace Portfolio.Client.Connections;

/// <summary>What the hosts of clients and of silos have in common.</summary>
internal static class Hosts
{
    public const string ClusterName = "portfolio";

    /// <summary>A host that reads no settings files and leaves signals to the command.</summary>
    public static HostApplicationBuilder NewBuilder()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory });
        builder.Services.LeaveSignalsToTheCommand();
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(20));
        builder.Services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = ClusterName);
        return builder;
    }

    public static void LeaveSignalsToTheCommand(this IServiceCollection services) => services.AddSingleton<IHostLifetime, QuietLifetime>();

    /// <summary>Stops the host, in at most so long, and then releases what it used.</summary>
    public static async Task Close(this IHost host, TimeSpan longest, params IDisposable[] held)
    {
        using var deadline = new CancellationTokenSource(longest);
        await host.StopAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
        Array.ForEach(held, resource => resource.Dispose());
    }

    private sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
