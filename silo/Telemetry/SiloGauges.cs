using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;

namespace Portfolio.Silo.Telemetry;

/// <summary>Gauges of a silo's workers, and of its store.</summary>
internal sealed class SiloGauges(IWorkers workers, IServiceProvider services) : IHostedService, IDisposable
{
    private static readonly TimeSpan LongestRead = TimeSpan.FromSeconds(1);

    private readonly Meter _meter = new(Instruments.Name);

    public Task StartAsync(CancellationToken cancellationToken)
    {
        _meter.CreateObservableGauge("portfolio.workers", () => workers.Load.All, "{worker}", "This silo's threads for backtests.");
        _meter.CreateObservableGauge("portfolio.workers.busy", () => workers.Load.Busy, "{worker}", "Those that are solving.");
        _meter.CreateObservableGauge("portfolio.store.memory.usage", () => Measure(use => use.Bytes), "By", "What Redis holds.");
        _meter.CreateObservableGauge("portfolio.store.memory.limit", () => Measure(use => use.Limit), "By", "Its maxmemory, if any.");
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => _meter.Dispose();

    // On the exporter's own thread. An embedded silo has no store until its folder is open.
    private IEnumerable<Measurement<long>> Measure(Func<StoreMemory, long?> read)
    {
        var asking = services.GetService<IValueStore>()?.Memory();
        return asking?.Wait(LongestRead) == true && asking.Result is { } use && read(use) is { } bytes ? [new(bytes)] : [];
    }
}
