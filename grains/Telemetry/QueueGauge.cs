using System.Diagnostics.Metrics;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Telemetry;

/// <summary>How many of a study's scenarios have yet to start, for as long as this silo dispatches them.</summary>
internal sealed class QueueGauge : IDisposable
{
    private static readonly UpDownCounter<long> Queued =
        Instruments.Meter.CreateUpDownCounter<long>("portfolio.scenarios.queued", "{scenario}", "Scenarios that have yet to start.");

    public QueueGauge(int waiting) => Waiting = waiting;

    public int Waiting
    {
        get;
        set
        {
            Queued.Add(value - field);
            field = value;
        }
    }

    public void Dispose() => Waiting = 0;
}
