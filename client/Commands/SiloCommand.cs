using System.CommandLine;
using System.Net;
using Portfolio.Core;
using Portfolio.Silo.Cluster;
using Portfolio.Silo.Hosting;
using Portfolio.Silo.Objects;

namespace Portfolio.Client.Commands;

internal sealed class SiloCommand : Command
{
    private readonly ClusterArguments _cluster = new();
    private readonly Option<string> _port = Flags.Text("--port", "N", "For other silos. Default: 11111.");
    private readonly Option<string> _gatewayPort = Flags.Text("--gateway-port", "N", "For clients. Default: 30000.");
    private readonly Option<string> _workers = Flags.Workers();
    private readonly Option<string> _listen = Flags.Text("--listen", "IP", "Default: 127.0.0.1. Any other needs mutual TLS or --trusted-network.");
    private readonly Option<string> _advertise = Flags.Text("--advertise", "IP", "The address at which others reach this silo. Default: the one that it listens on.");
    private readonly Option<bool> _trusted = Flags.Switch("--trusted-network", "Says that everyone who can reach this silo may use it.");
    private readonly Option<string> _cache = Flags.Text("--cache-mb", "N", $"Memory for data sets. Past it, those not in use are dropped. Default: {SiloServices.DefaultCacheBytes >> 20}.");
    private readonly Option<string> _healthFile = Flags.Text("--health-file", "FILE", "Touched every second while the silo is a healthy member.");
    private readonly Option<string> _objectStore = Flags.Text(
        "--object-store", "WHERE", "For data and results: a shared folder, or s3://bucket/prefix. Or PORTFOLIO_OBJECT_STORE.");
    private readonly Option<string> _endpoint = Flags.Text(
        "--object-store-endpoint", "URL", "Of an S3 server other than Amazon's. Or PORTFOLIO_OBJECT_STORE_ENDPOINT.");

    public SiloCommand()
        : base("silo", "Runs one silo of a cluster, until SIGTERM or Ctrl-C.")
    {
        this.AddAll([.. _cluster.Options, _port, _gatewayPort, _workers, _listen, _advertise, _trusted, _cache, _healthFile]);
        this.AddAll(_objectStore, _endpoint);
        SetAction(Run);
    }

    private async Task<int> Run(ParseResult parsed, CancellationToken stop)
    {
        var redis = _cluster.Address(parsed) ?? throw new InputException("A silo needs a cluster. Give its Redis with --cluster, as in --cluster 127.0.0.1:6379.");
        var tls = _cluster.Tls(parsed);
        var endpoints = new SiloEndpoints(
            parsed.Address(_listen) ?? IPAddress.Loopback, parsed.Address(_advertise),
            parsed.Whole(_port, 1, 65535) ?? 11111, parsed.Whole(_gatewayPort, 1, 65535) ?? 30000);
        endpoints.Check(tls is not null, parsed.GetValue(_trusted));
        var cacheBytes = (long?)parsed.Whole(_cache, 0, int.MaxValue) << 20 ?? SiloServices.DefaultCacheBytes;
        var silo = new ClusterSilo(redis, endpoints, tls, parsed.WorkerCount(_workers), cacheBytes, parsed.GetValue(_healthFile));
        await (silo with { ObjectStore = ObjectStore(parsed) }).Run(stop);
        return ExitCode.Success;
    }

    private ObjectStoreAddress? ObjectStore(ParseResult parsed)
    {
        var endpoint = parsed.ValueOr(_endpoint, "PORTFOLIO_OBJECT_STORE_ENDPOINT");
        return parsed.ValueOr(_objectStore, "PORTFOLIO_OBJECT_STORE") is { } where ? ObjectStoreAddress.Parse(where, endpoint)
            : endpoint is null ? null
            : throw new InputException("--object-store-endpoint needs --object-store, as in s3://bucket/prefix.");
    }
}
