using System.CommandLine;
using Portfolio.Client.Connections;
using Portfolio.Client.Dashboard;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Silo.Embedded;
using Portfolio.Silo.Hosting;
using Portfolio.Silo.Telemetry;

namespace Portfolio.Client.Commands;

/// <summary>Where studies are kept: in an embedded silo's state folder, or in a cluster.</summary>
/// <param name="streams">For what a command is waiting for.</param>
internal sealed class StoreArguments(Streams streams)
{
    private const string DefaultState = ".portfolio";

    private readonly Option<string> _state = Flags.Text("--state", "DIR", $"The embedded silo's state. Default: PORTFOLIO_STATE, or {DefaultState}.");
    private readonly ClusterArguments _cluster = new();

    public IEnumerable<Option> Options => [_state, .. _cluster.Options];

    /// <summary>Null for the embedded silo. A --state that is typed wins over a cluster that is only in the environment.</summary>
    public RedisAddress? Cluster(ParseResult parsed) => parsed.GetValue(_state) is null ? _cluster.Address(parsed)
        : _cluster.IsGiven(parsed) ? throw new InputException("--state and --cluster are two places to keep studies. Give one of them.")
        : null;

    /// <summary>Only a command that runs a study sends any, so that a list does not show as a service.</summary>
    public TelemetrySetup Telemetry() => new("portfolio", streams.Warning);

    public Task<Connection> Connect(ParseResult parsed, int workers, CancellationToken cancellation, TelemetrySetup? telemetry = null)
    {
        if (Cluster(parsed) is not { } address)
        {
            return EmbeddedSilo.Start(StateFolder(parsed), workers, telemetry: telemetry);
        }

        var ofAClient = telemetry is null ? null : telemetry with { IsClient = true };
        return ClusterClient.Connect(address, _cluster.Tls(parsed), cancellation, host => host.Observe(ofAClient), streams.Status);
    }

    public Task<Connection> ConnectToDelete(ParseResult parsed, CancellationToken cancellation) =>
        Cluster(parsed) is null ? EmbeddedSilo.StartToDelete(StateFolder(parsed)) : Connect(parsed, workers: 0, cancellation);

    /// <summary>To read or cancel, which another command's use of a state folder does not prevent.</summary>
    public Task<Connection> Visit(ParseResult parsed, CancellationToken cancellation) =>
        Cluster(parsed) is null ? EmbeddedSilo.Visit(StateFolder(parsed)) : Connect(parsed, workers: 0, cancellation);

    /// <summary>For a dashboard, which connects when it can. What is wrong with the arguments is thrown now.</summary>
    public Source ToView(ParseResult parsed)
    {
        if (Cluster(parsed) is { } address)
        {
            var tls = _cluster.Tls(parsed);
            return new(address.Endpoints, stop => ClusterClient.Connect(address, tls, stop));
        }

        var folder = Silo.Embedded.StateFolder.AsItIs(StateFolder(parsed));
        return new(folder.Path, _ => EmbeddedSilo.View(folder));
    }

    public string StateFolder(ParseResult parsed) => parsed.ValueOr(_state, "PORTFOLIO_STATE") ?? DefaultState;
}
