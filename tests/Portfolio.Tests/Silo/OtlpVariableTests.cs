using System.Collections.Concurrent;
using System.IO.Compression;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Portfolio.Client.Connections;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Silo;

/// <summary>The exporter's variables, against a collector that only keeps what it is sent.</summary>
public sealed class OtlpVariableTests : IDisposable
{
    private const string Otlp = "OTEL_EXPORTER_OTLP_";

    private readonly Scratch _scratch = new();
    private readonly ConcurrentQueue<(string Path, bool IsGzip, string Key, string? Client, string Body)> _received = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task EachSignalTakesItsOwnVariablesAndAListSendsNothing()
    {
        var authority = new Authority(_scratch, "team");
        var (server, client) = (authority.ArgumentsFor("localhost"), authority.ArgumentsFor("sender"));
        await using var collector = await StartCollector(server);
        var url = $"https://localhost:{new Uri(collector.Urls.Single()).Port}";
        (string, string)[] variables =
        [
            ($"{Otlp}ENDPOINT", $"{url}/base"), ($"{Otlp}PROTOCOL", "HTTP/protobuf"), ($"{Otlp}HEADERS", "key=shared"),
            ($"{Otlp}CERTIFICATE", authority.File), ($"{Otlp}TRACES_COMPRESSION", "gzip"), ($"{Otlp}METRICS_HEADERS", "key=own"),
            ($"{Otlp}LOGS_ENDPOINT", $"{url}/as-given"), ($"{Otlp}LOGS_CLIENT_CERTIFICATE", client[1]),
            ($"{Otlp}LOGS_CLIENT_KEY", client[3]),
            ($"{Otlp}TIMEOUT", "soon"),
        ];
        Assert.Equal([$"warning: {Otlp}TIMEOUT is ignored: it must be a number of milliseconds."], await Warnings(["run"], variables));
        Assert.Equal(
            [("/as-given", false, "shared", "CN=sender"), ("/base/v1/metrics", false, "own", null),
                ("/base/v1/traces", true, "shared", null)],
            _received.Select(each => (each.Path, each.IsGzip, each.Key, each.Client)).Distinct().Order());
        string[] names = ["portfolio.workers.busy", "portfolio.periods", "dotnet.gc.collections", "orleans-", "portfolio.study.outcome"];
        Assert.All(names, name => Assert.Contains(_received, each => each.Body.Contains(name, StringComparison.Ordinal)));

        _received.Clear();
        await Warnings(["list"], variables);
        Assert.Empty(_received);
    }

    [Theory]
    [InlineData("grpc")]
    [InlineData("http/protobuf")]
    public async Task AnEndpointThatCannotBeReachedGetsOneWarning(string protocol)
    {
        var endpoint = $"http://127.0.0.1:{LocalCluster.FreePort()}";
        var warning = Assert.Single(await Warnings(["run"], [($"{Otlp}ENDPOINT", endpoint), ($"{Otlp}PROTOCOL", protocol)]));
        Assert.StartsWith($"warning: Telemetry is not reaching {endpoint},", warning, StringComparison.Ordinal);
    }

    private async Task<List<string>> Warnings(string[] command, (string, string)[] variables)
    {
        string[] study = command is ["run"] ? [_scratch.Write("study.yaml", "settings: {last_date: 2008-01-01}")] : [];
        using var process = new ChildProcess([.. ChildProcess.Portfolio, .. command, .. study], variables, _scratch.Root);
        var lines = (await process.Finished()).Succeeded().Messages.Split('\n');
        return [.. lines.Where(line => line.Contains("OTEL_", StringComparison.Ordinal))];
    }

    private async Task<WebApplication> StartCollector(string[] certificate)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        var tls = new HttpsConnectionAdapterOptions
        {
            ServerCertificate = Certificates.Own(certificate[1], certificate[3]),
            ClientCertificateMode = ClientCertificateMode.AllowCertificate,
        };
        tls.AllowAnyClientCertificate();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener => listener.UseHttps(tls)));
        var collector = builder.Build();
        collector.Run(async context =>
        {
            var (request, isGzip) = (context.Request, context.Request.Headers.ContentEncoding == "gzip");
            using var body = new StreamReader(
                isGzip ? new GZipStream(request.Body, CompressionMode.Decompress) : request.Body, Encoding.Latin1);
            var client = context.Connection.ClientCertificate?.Subject;
            _received.Enqueue((request.Path, isGzip, request.Headers["key"].ToString(), client, await body.ReadToEndAsync()));
        });
        await collector.StartAsync();
        return collector;
    }
}
