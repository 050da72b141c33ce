using Microsoft.Extensions.Logging;
using Portfolio.Client.Connections;

namespace Portfolio.Client;

/// <summary>How to reach a cluster, beyond its address.</summary>
public sealed class PortfolioClientOptions
{
    /// <summary>The name under which what it does is recorded. By default PORTFOLIO_USER, or else the login name.</summary>
    public string? User { get; init; }

    /// <summary>Takes warnings about studies, and Orleans' own log. It is not disposed.</summary>
    public ILoggerFactory? LoggerFactory { get; init; }

    /// <summary>The file of our certificate for mutual TLS, as PEM or PFX.</summary>
    public string? TlsCertificate { get; init; }

    /// <summary>The file of its private key, if that is another PEM file.</summary>
    public string? TlsKey { get; init; }

    /// <summary>The PEM file of the authority that signs the cluster's certificates.</summary>
    public string? TlsAuthority { get; init; }

    internal MutualTls? Tls() =>
        MutualTls.From(TlsCertificate, TlsKey, TlsAuthority, $"{nameof(TlsCertificate)} and {nameof(TlsAuthority)}");
}
