using System.CommandLine;
using Portfolio.Client.Connections;

namespace Portfolio.Client.Commands;

/// <summary>The options that name a cluster and secure the way to it.</summary>
internal sealed class ClusterArguments
{
    private readonly Option<string> _cluster = Flags.Text("--cluster", "REDIS", "The cluster's Redis, as a connection string. Or PORTFOLIO_CLUSTER.");
    private readonly Option<string> _certificate = Flags.Text("--tls-certificate", "FILE", "Our certificate for mutual TLS, as PEM or PFX. Or PORTFOLIO_TLS_CERTIFICATE.");
    private readonly Option<string> _key = Flags.Text("--tls-key", "FILE", "Its private key, if that is in another PEM file. Or PORTFOLIO_TLS_KEY.");
    private readonly Option<string> _authority = Flags.Text("--tls-ca", "FILE", "The authority that signs the cluster's certificates, as PEM. Or PORTFOLIO_TLS_CA.");

    public IEnumerable<Option> Options => [_cluster, _certificate, _key, _authority];

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(_cluster) is not null;

    public RedisAddress? Address(ParseResult parsed) => parsed.ValueOr(_cluster, "PORTFOLIO_CLUSTER") is { } text ? new RedisAddress(text) : null;

    public MutualTls? Tls(ParseResult parsed) =>
        MutualTls.From(parsed.ValueOr(_certificate, "PORTFOLIO_TLS_CERTIFICATE"), parsed.ValueOr(_key, "PORTFOLIO_TLS_KEY"), parsed.ValueOr(_authority, "PORTFOLIO_TLS_CA"));
}
