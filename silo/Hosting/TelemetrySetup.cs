using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Portfolio.Grains.Contracts;

namespace Portfolio.Silo.Hosting;

/// <summary>OpenTelemetry over OTLP, by the standard OTEL_* variables. A signal is off unless they give it somewhere to go.</summary>
internal static class TelemetrySetup
{
    public static void AddTelemetry(this HostApplicationBuilder builder, string serviceName)
    {
        builder.Logging.SetMinimumLevel(LogLevel.Warning).AddFilter(Instruments.Name, LogLevel.Information);
        // A study logs its store's trouble once, where the provider would for every try. The others warn of choices made on purpose.
        builder.Logging.AddFilter("Orleans.Persistence", LogLevel.None).AddFilter("Orleans.Runtime.Silo", LogLevel.Error).AddFilter("Orleans.Hosting", LogLevel.Error);
        // Orleans retries placing a crew on a silo that is joining or leaving, and each try is a warning.
        builder.Logging.AddFilter("Polly", LogLevel.Error);
        bool traces = IsOn("TRACES"), metrics = IsOn("METRICS"), logs = IsOn("LOGS");
        if (!(traces || metrics || logs))
        {
            return;
        }

        // Period spans come in bursts of thousands, which the usual queue of 2,048 would drop.
        builder.Configuration.AddInMemoryCollection([new("OTEL_BSP_MAX_QUEUE_SIZE", "16384"), new("OTEL_BSP_SCHEDULE_DELAY", "1000")]);
        builder.Configuration.AddInMemoryCollection(Environment.GetEnvironmentVariables().Keys.Cast<string>()
            .Where(name => name.StartsWith("OTEL_", StringComparison.Ordinal) && Variable(name) is not null).Select(name => KeyValuePair.Create(name, Variable(name))));
        var telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(resource => resource.AddService(serviceName).AddEnvironmentVariableDetector());
        if (traces)
        {
            telemetry.WithTracing(tracing => tracing.AddSource(Instruments.Name).AddOtlpExporter(exporter => Direct(exporter, "TRACES")));
        }

        if (metrics)
        {
            telemetry.WithMetrics(meters => meters.AddMeter(Instruments.Name).AddOtlpExporter(exporter => Direct(exporter, "METRICS")));
        }

        if (logs)
        {
            telemetry.WithLogging(logging => logging.AddOtlpExporter(exporter => Direct(exporter, "LOGS")), options => options.IncludeFormattedMessage = true);
        }
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static bool IsOn(string signal) =>
        !string.Equals(Variable("OTEL_SDK_DISABLED"), "true", StringComparison.OrdinalIgnoreCase) && Variable($"OTEL_{signal}_EXPORTER") switch
        {
            null => (Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT") ?? Variable("OTEL_EXPORTER_OTLP_ENDPOINT")) is not null,
            var exporters => exporters.Contains("otlp", StringComparison.OrdinalIgnoreCase),
        };

    // This form of the exporter reads only the variables that are common to all signals.
    private static void Direct(OtlpExporterOptions exporter, string signal)
    {
        if (Uri.TryCreate(Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"), UriKind.Absolute, out var endpoint))
        {
            exporter.Endpoint = endpoint;
        }

        exporter.Headers = Variable($"OTEL_EXPORTER_OTLP_{signal}_HEADERS") ?? exporter.Headers;
        exporter.Protocol = Variable($"OTEL_EXPORTER_OTLP_{signal}_PROTOCOL") switch
        {
            "grpc" => OtlpExportProtocol.Grpc,
            "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
            _ => exporter.Protocol,
        };
    }
}
