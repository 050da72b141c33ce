using System.Net;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using Portfolio.Client;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Silo.Telemetry;

/// <summary>OpenTelemetry over OTLP, by the standard OTEL_* variables. A signal is off unless they give it somewhere to go.</summary>
/// <param name="ServiceName">Unless the variables give another.</param>
/// <param name="Warn">Hears once of each variable that is unfit, and of an endpoint that cannot be reached.</param>
internal sealed record TelemetrySetup(string ServiceName, Action<string> Warn)
{
    /// <summary>The SDK keeps a place for every series that it has ever seen.</summary>
    private const int StudiesInALifetime = 20_000;

    /// <summary>A client has no metrics and no identity of its own, so each command does not show as another instance.</summary>
    public bool IsClient { get; init; }

    public void AddTo(HostApplicationBuilder builder)
    {
        var variables = new OtlpVariables(Warn);
        var (traces, logs) = (variables.IsOn("TRACES"), variables.IsOn("LOGS"));
        var metrics = !IsClient && variables.IsOn("METRICS");
        if (!(traces || metrics || logs))
        {
            return;
        }

        builder.Configuration.AddInMemoryCollection(new Dictionary<string, string?>
        {
            // Period spans come in bursts of thousands, which the usual queue of 2,048 would drop.
            ["OTEL_BSP_MAX_QUEUE_SIZE"] = "16384",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "1000",
            // At the usual minute, most studies would end before their first gauge.
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "10000",
        });
        builder.Configuration.AddInMemoryCollection(OtlpVariables.ForTheSdk());
        ExportFailures.Report(Warn);
        var telemetry = builder.Services.AddOpenTelemetry().ConfigureResource(Describe);
        if (traces)
        {
            telemetry.WithTracing(tracing => tracing.AddSource(Instruments.Name).AddOtlpExporter(each => variables.Apply(each, "TRACES")));
        }

        if (metrics)
        {
            builder.Services.AddHostedService<SiloGauges>();
            telemetry.WithMetrics(meters => AddMeters(meters).AddOtlpExporter(each => variables.Apply(each, "METRICS")));
        }

        if (logs)
        {
            telemetry.WithLogging(
                logging => logging.AddOtlpExporter(each => variables.Apply(each, "LOGS")),
                options => options.IncludeFormattedMessage = true);
        }
    }

    private static MeterProviderBuilder AddMeters(MeterProviderBuilder meters)
    {
        foreach (var name in StudyGauges.Names)
        {
            meters.AddView(name, new MetricStreamConfiguration { CardinalityLimit = StudiesInALifetime });
        }

        return meters.AddMeter(Instruments.Name, "Microsoft.Orleans", "System.Runtime");
    }

    private void Describe(ResourceBuilder resource) => resource
        .AddService(ServiceName, serviceVersion: Release.Version, autoGenerateServiceInstanceId: !IsClient)
        .AddAttributes([new("host.name", Dns.GetHostName())])
        .AddEnvironmentVariableDetector();
}
