using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Portfolio.Grains;
using Portfolio.Grains.DataSets;

namespace Portfolio.Silo.Hosting;

/// <summary>The cluster cannot be reached, or has stopped answering.</summary>
internal sealed class UnreachableException(string message) : Exception(message);

/// <summary>A command's way to the grains: an embedded silo, or a client of a cluster.</summary>
/// <param name="host">Started.</param>
/// <param name="place">The state folder or the Redis endpoint, for messages.</param>
/// <param name="isEmbedded">Whether the silo is in this process.</param>
/// <param name="held">Released after the host has stopped.</param>
internal sealed class Connection(IHost host, string place, bool isEmbedded, IDisposable held) : IAsyncDisposable
{
    /// <summary>With one more call's timeout, a cluster that has gone is an error within 15 seconds.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(11);

    public IGrainFactory Grains { get; } = host.Services.GetRequiredService<IGrainFactory>();

    public string Place => place;

    public bool IsEmbedded => isEmbedded;

    /// <summary>The embedded silo's; null for a cluster.</summary>
    public MarketCache? LocalMarkets => host.Services.GetService<MarketCache>();

    /// <summary>Calls a grain, and again for as long as losing a silo may take to mend.</summary>
    public async Task<T> Call<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        for (var started = TimeProvider.System.GetTimestamp(); ; await Task.Delay(200, cancellation))
        {
            try
            {
                return await call().WaitAsync(cancellation);
            }
            catch (Exception failure) when (Transience.Passes(failure) && !cancellation.IsCancellationRequested)
            {
                if (TimeProvider.System.GetElapsedTime(started) > Patience)
                {
                    throw new UnreachableException($"{(isEmbedded ? "The embedded silo" : $"The cluster at {place}")} has stopped answering. Finished work is kept: run the same command again to go on.");
                }
            }
        }
    }

    public Task Call(Func<Task> call, CancellationToken cancellation) => Call(
        async () =>
        {
            await call();
            return true;
        },
        cancellation);

    public async ValueTask DisposeAsync()
    {
        // A silo needs time to checkpoint. A client has nothing to save, and its cluster may be gone.
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(isEmbedded ? 20 : 1));
        await host.StopAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
        held.Dispose();
    }
}
