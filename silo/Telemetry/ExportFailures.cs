using System.Diagnostics.Tracing;

namespace Portfolio.Silo.Telemetry;

/// <summary>Warns once when telemetry cannot be delivered. The exporter tells only its event source.</summary>
internal sealed class ExportFailures : EventListener
{
    private static ExportFailures? s_listener;

    private Action<string>? _warn;

    /// <summary>It listens until the process ends, since the last export comes as the host is disposed.</summary>
    public static void Report(Action<string> warn) => (s_listener ??= new())._warn = warn;

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "OpenTelemetry-Exporter-OpenTelemetryProtocol")
        {
            EnableEvents(eventSource, EventLevel.Warning);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        var isFailure = eventData.EventName
            is "FailedToReachCollector" or "TransientHttpError" or "HttpRequestFailed" or "RequestTimedOut" or "ExportFailure";
        if (isFailure && Uri.TryCreate(eventData.Payload?[0] as string, UriKind.Absolute, out var endpoint))
        {
            Interlocked.Exchange(ref _warn, null)?.Invoke(
                $"Telemetry is not reaching {endpoint.Scheme}://{endpoint.Authority}, and is dropped until it does. Check the endpoint, "
                + "any key, and the protocol: that is gRPC unless OTEL_EXPORTER_OTLP_PROTOCOL is http/protobuf. Studies are not affected.");
        }
    }
}
