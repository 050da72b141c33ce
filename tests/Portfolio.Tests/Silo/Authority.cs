using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Portfolio.Tests.Silo;

/// <summary>A certificate authority that lasts for one test.</summary>
internal sealed class Authority
{
    private readonly Scratch _scratch;
    private readonly X509Certificate2 _root;

    public Authority(Scratch scratch, string name)
    {
        var request = new CertificateRequest($"CN={name}", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        (_scratch, _root) = (scratch, request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2)));
        File = scratch.Write($"{name}-ca.pem", _root.ExportCertificatePem());
    }

    public string File { get; }

    /// <summary>The TLS options for a new certificate. The authority's file is last.</summary>
    public string[] ArgumentsFor(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256).Create(_root, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), RandomNumberGenerator.GetBytes(8));
        return ["--tls-certificate", _scratch.Write($"{name}.pem", certificate.ExportCertificatePem()), "--tls-key", _scratch.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()), "--tls-ca", File];
    }
}
