using System.Globalization;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using OpenTelemetry.Exporter;
using Portfolio.Client.Connections;
using Portfolio.Core;

namespace Portfolio.Silo.Telemetry;

/// <summary>The exporter's variables, as the specification has them. The SDK would read only those that all signals share.</summary>
/// <param name="warn">Hears once of each value that is unfit. That value is then ignored.</param>
internal sealed class OtlpVariables(Action<string> warn)
{
    private const string Prefix = "OTEL_EXPORTER_OTLP_";

    private readonly HashSet<string> _unfit = [];

    /// <param name="signal">TRACES, METRICS or LOGS.</param>
    public bool IsOn(string signal)
    {
        if (string.Equals(Variable("OTEL_SDK_DISABLED"), "true", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        var name = $"OTEL_{signal}_EXPORTER";
        var exporters = Variable(name)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        if (exporters?.Except(["otlp", "none"]).Any() == true)
        {
            Refuse(name, "otlp or none");
        }

        var endpoint = NameOf(signal, "ENDPOINT");
        var isWanted = exporters?.Contains("otlp") ?? endpoint is not null;
        // Ignoring it would send the signal to the default address, where nobody asked for it.
        if (isWanted && endpoint is not null && UrlIn(endpoint, signal) is null)
        {
            Refuse(endpoint, "an http:// or https:// URL");
            return false;
        }

        return isWanted;
    }

    /// <summary>All the others, which the SDK reads for itself.</summary>
    public static IEnumerable<KeyValuePair<string, string?>> ForTheSdk() =>
        from name in Environment.GetEnvironmentVariables().Keys.Cast<string>()
        where name.StartsWith("OTEL_", StringComparison.Ordinal) && Variable(name) is not null && !IsReadHere(name)
        select KeyValuePair.Create(name, Variable(name));

    public void Apply(OtlpExporterOptions exporter, string signal)
    {
        var isHttp = Read(signal, "PROTOCOL", "grpc or http/protobuf", text => IsOneOf(text, "grpc", "http/protobuf")) is { } protocol
            && IsOneOf(protocol, "http/protobuf");
        exporter.Protocol = isHttp ? OtlpExportProtocol.HttpProtobuf : OtlpExportProtocol.Grpc;
        if (NameOf(signal, "ENDPOINT") is { } name && UrlIn(name, signal) is { } url)
        {
            var needsPath = isHttp && name == $"{Prefix}ENDPOINT";
            exporter.Endpoint = needsPath ? new Uri($"{url.AbsoluteUri.TrimEnd('/')}/v1/{signal.ToLowerInvariant()}") : url;
        }

        var compression = Read(signal, "COMPRESSION", "gzip or none", text => IsOneOf(text, "gzip", "none"));
        exporter.Compression = IsOneOf(compression, "gzip") ? OtlpExportCompression.GZip : OtlpExportCompression.None;
        exporter.Headers = Read(signal, "HEADERS", "pairs such as key=value,other=value", AreHeaders);
        if (Read(signal, "TIMEOUT", "a number of milliseconds", text => Milliseconds(text) is not null) is { } timeout)
        {
            exporter.TimeoutMilliseconds = Milliseconds(timeout)!.Value;
        }

        if (Tls(signal) is { } tls)
        {
            var longest = TimeSpan.FromMilliseconds(exporter.TimeoutMilliseconds);
            exporter.HttpClientFactory = () => new HttpClient(new SocketsHttpHandler { SslOptions = tls }) { Timeout = longest };
        }
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    private static bool IsReadHere(string name) =>
        name.StartsWith(Prefix, StringComparison.Ordinal) && !name.EndsWith("_PREFERENCE", StringComparison.Ordinal)
        && !name.EndsWith("_AGGREGATION", StringComparison.Ordinal);

    private static string[] NamesOf(string signal, string option) => [$"{Prefix}{signal}_{option}", $"{Prefix}{option}"];

    private static string? NameOf(string signal, string option) => Array.Find(NamesOf(signal, option), name => Variable(name) is not null);

    private static string? ValueOf(string signal, string option) => NameOf(signal, option) is { } name ? Variable(name) : null;

    private static bool IsOneOf(string? text, params string[] choices) => choices.Contains(text, StringComparer.OrdinalIgnoreCase);

    private static bool AreHeaders(string text) =>
        text.TrimEnd(',').Split(',').All(pair => pair.IndexOf('=', StringComparison.Ordinal) > 0);

    // 0 is no limit.
    private static int? Milliseconds(string text)
    {
        if (!int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var milliseconds))
        {
            return null;
        }

        return milliseconds == 0 ? int.MaxValue : milliseconds;
    }

    // gRPC may be given a bare host and port.
    private static Uri? UrlIn(string name, string signal)
    {
        var text = Variable(name)!;
        var scheme = IsOneOf(ValueOf(signal, "INSECURE"), "true") ? "http://" : "https://";
        text = text.Contains("://", StringComparison.Ordinal) ? text : scheme + text;
        return Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https" ? url : null;
    }

    // The signal's own value, or else the shared one.
    private string? Read(string signal, string option, string wanted, Func<string, bool> isFit)
    {
        foreach (var name in NamesOf(signal, option).Where(name => Variable(name) is not null))
        {
            if (isFit(Variable(name)!))
            {
                return Variable(name);
            }

            Refuse(name, wanted);
        }

        return null;
    }

    private SslClientAuthenticationOptions? Tls(string signal)
    {
        var (authority, own) = (ValueOf(signal, "CERTIFICATE"), ValueOf(signal, "CLIENT_CERTIFICATE"));
        if (authority is null && own is null)
        {
            return null;
        }

        try
        {
            return new()
            {
                CertificateChainPolicy = authority is null ? null : Certificates.Trusting(Certificates.Authorities(authority)),
                ClientCertificates = own is null
                    ? null
                    : new X509Certificate2Collection(Certificates.Own(own, ValueOf(signal, "CLIENT_KEY"))),
            };
        }
        catch (InputException failure)
        {
            Say(failure.Message, $"Telemetry goes on without its certificates. {failure.Message}");
            return null;
        }
    }

    // Never with the value, which may be a key.
    private void Refuse(string name, string wanted) => Say(name, $"{name} is ignored: it must be {wanted}.");

    private void Say(string subject, string warning)
    {
        if (_unfit.Add(subject))
        {
            warn(warning);
        }
    }
}
