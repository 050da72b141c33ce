using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using Portfolio.Core;

namespace Portfolio.Client.Connections;

/// <summary>Each side of every connection shows a certificate, and accepts only one that the team's own authority signed.</summary>
/// <remarks>Silos are reached by addresses that change, so names are not checked. The authority must sign for this cluster alone.</remarks>
internal sealed class MutualTls
{
    private readonly X509Certificate2 _own;
    private readonly X509Certificate2Collection _authorities;

    private MutualTls(string certificate, string? key, string authority) =>
        (_own, _authorities) = (Certificates.Own(certificate, key), Certificates.Authorities(authority));

    /// <summary>Null when no file is given.</summary>
    public static MutualTls? From(string? certificate, string? key, string? authority, string needed = "--tls-certificate and --tls-ca") =>
        certificate is not null && authority is not null ? new MutualTls(certificate, key, authority)
        : (certificate ?? key ?? authority) is null ? null
        : throw new InputException($"Mutual TLS needs both {needed}.");

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = _own;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, _, _) => IsTrusted(certificate);
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "portfolio";
    }

    private bool IsTrusted(X509Certificate2 certificate)
    {
        using var chain = new X509Chain { ChainPolicy = Certificates.Trusting(_authorities) };
        return chain.Build(certificate);
    }
}
