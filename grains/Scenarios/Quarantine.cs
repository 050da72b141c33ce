using System.Threading.RateLimiting;

namespace Portfolio.Grains.Scenarios;

/// <summary>Lets a silo's scenarios work side by side, or one of them alone. First come, first served.</summary>
internal sealed class Quarantine : IDisposable
{
    /// <summary>Far more than a silo has workers.</summary>
    private const int Places = 1 << 16;

    private readonly ConcurrencyLimiter _places = new(new ConcurrencyLimiterOptions { PermitLimit = Places, QueueLimit = int.MaxValue });

    public async Task<IDisposable> EnterBesideOthers(CancellationToken stop) => await _places.AcquireAsync(1, stop);

    public async Task<IDisposable> EnterAlone(CancellationToken stop) => await _places.AcquireAsync(Places, stop);

    public void Dispose() => _places.Dispose();
}
