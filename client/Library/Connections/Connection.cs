using Microsoft.Extensions.DependencyInjection;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Connections;

/// <summary>The cluster cannot be reached, or has stopped answering.</summary>
internal sealed class UnreachableException(string message) : Exception(message);

/// <summary>A command's way to the grains: an embedded silo, or a client of a cluster.</summary>
/// <param name="services">The silo's or the client's.</param>
/// <param name="place">The state folder or the Redis endpoint, for messages.</param>
/// <param name="close">Stops the host, and releases what it held.</param>
internal sealed class Connection(IServiceProvider services, string place, Func<Task> close) : IAsyncDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(200);

    /// <summary>A call that was lost with its silo may be given half a minute by Orleans, which a live page cannot wait.</summary>
    private static readonly TimeSpan FirstWaitForARead = TimeSpan.FromSeconds(3);

    private Tuple<string, long>? _lastTold;

    public IGrainFactory Grains { get; } = services.GetRequiredService<IGrainFactory>();

    public TimeProvider Clock { get; } = services.GetService<TimeProvider>() ?? TimeProvider.System;

    public string Place => place;

    /// <summary>Null for a cluster.</summary>
    public ILocalSilo? Local { get; init; }

    /// <summary>The name under which its deeds are recorded.</summary>
    public string User { get; set; } = UsualUser();

    /// <summary>Whether it is a viewer's, which leaves no note of the verdicts that it works out.</summary>
    public bool OnlyReads { get; set; }

    public bool IsEmbedded => Local is not null;

    public IServiceProvider Services => services;

    /// <summary>Finds why calls are failing. An embedded silo lives as long as this process, so it can only be slow.</summary>
    public Func<Exception?, Task<Holdup>> Diagnose { get; init; } =
        _ => Task.FromResult(new Holdup($"The silo of {place} is slow to answer.", Holdup.AWhile, Holdup.TryAgain));

    /// <summary>Hears what it is waiting for.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    /// <summary>Redis's. It gives null when that does not say.</summary>
    public Func<Task<StoreMemory?>>? Memory { get; init; }

    /// <summary>PORTFOLIO_USER, or else the login name.</summary>
    public static string UsualUser()
    {
        string?[] names = [Environment.GetEnvironmentVariable("PORTFOLIO_USER"), Environment.UserName];
        var name = Array.Find(names, each => !string.IsNullOrWhiteSpace(each))?.Trim() ?? "unknown";
        return name[..Math.Min(name.Length, InputLimits.IdLength)];
    }

    public Patience NewPatience() => new(Clock, Diagnose, TellOnce);

    /// <summary>Calls a grain, and again until the cluster has mended or is taken to have gone.</summary>
    public async Task<T> Call<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        var longest = OnlyReads ? FirstWaitForARead : Timeout.InfiniteTimeSpan;
        for (var patience = NewPatience(); ; await Task.Delay(RetryDelay, Clock, cancellation))
        {
            try
            {
                return await call().WaitAsync(longest, Clock, cancellation);
            }
            catch (Exception failure) when (Transience.Passes(failure) && !cancellation.IsCancellationRequested)
            {
                longest = OnlyReads && failure is TimeoutException ? 2 * longest : longest;
                await patience.Bear(failure).WaitAsync(cancellation);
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

    public async ValueTask DisposeAsync() => await close();

    // Many calls may be waiting for the same thing.
    private void TellOnce(string notice)
    {
        var last = Interlocked.Exchange(ref _lastTold, new(notice, Clock.GetTimestamp()));
        if (last?.Item1 != notice || Clock.GetElapsedTime(last.Item2) > Holdup.Briefly)
        {
            Tell(notice);
        }
    }
}
