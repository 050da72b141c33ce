using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using Portfolio.Core;

namespace Portfolio.Client.Connections;

/// <summary>Each side of every connection shows a certificate, and accepts only one that the team's own authority signed.</summary>
/// <remarks>Silos are reached by addresses that change, so names are not checked. The authority must sign for this cluster alone.</remarks>
internal sealed class MutualTls
{
    public const string PasswordVariable = "PORTFOLIO_TLS_PASSWORD";

    private readonly X509Certificate2 _own;
    private readonly X509Certificate2Collection _authorities = [];

    private MutualTls(string certificate, string? key, string authority)
    {
        _own = Load(certificate, () => Path.GetExtension(certificate).ToLowerInvariant() is ".pfx" or ".p12"
            ? X509CertificateLoader.LoadPkcs12FromFile(certificate, Environment.GetEnvironmentVariable(PasswordVariable))
            : X509CertificateLoader.LoadPkcs12(X509Certificate2.CreateFromPemFile(certificate, key).Export(X509ContentType.Pkcs12), null));
        if (Load(authority, ReadAuthorities) == 0 || !_own.HasPrivateKey)
        {
            throw new InputException(_own.HasPrivateKey ? $"{authority}: there is no PEM certificate in this file." : $"{certificate}: the certificate has no private key.");
        }

        int ReadAuthorities()
        {
            _authorities.ImportFromPemFile(authority);
            return _authorities.Count;
        }
    }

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

    private static T Load<T>(string path, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the certificate cannot be loaded. {failure.Message}", failure);
        }
    }

    private bool IsTrusted(X509Certificate2 certificate)
    {
        using var chain = new X509Chain();
        (chain.ChainPolicy.TrustMode, chain.ChainPolicy.RevocationMode, chain.ChainPolicy.DisableCertificateDownloads) = (X509ChainTrustMode.CustomRootTrust, X509RevocationMode.NoCheck, true);
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        return chain.Build(certificate);
    }
}
