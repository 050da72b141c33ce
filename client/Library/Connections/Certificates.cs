using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Portfolio.Core;

namespace Portfolio.Client.Connections;

/// <summary>Reads certificates from files. One that is unfit is an <see cref="InputException"/>.</summary>
internal static class Certificates
{
    public const string PasswordVariable = "PORTFOLIO_TLS_PASSWORD";

    /// <param name="path">PEM or PFX.</param>
    /// <param name="key">Null unless the private key is in another PEM file.</param>
    public static X509Certificate2 Own(string path, string? key)
    {
        var own = Load(path, () => Path.GetExtension(path).ToLowerInvariant() is ".pfx" or ".p12"
            ? X509CertificateLoader.LoadPkcs12FromFile(path, Environment.GetEnvironmentVariable(PasswordVariable))
            : X509CertificateLoader.LoadPkcs12(X509Certificate2.CreateFromPemFile(path, key).Export(X509ContentType.Pkcs12), null));
        return own.HasPrivateKey ? own : throw new InputException($"{path}: the certificate has no private key.");
    }

    public static X509Certificate2Collection Authorities(string path)
    {
        var authorities = Load(path, () =>
        {
            var found = new X509Certificate2Collection();
            found.ImportFromPemFile(path);
            return found;
        });
        return authorities.Count > 0 ? authorities : throw new InputException($"{path}: there is no PEM certificate in this file.");
    }

    /// <summary>These authorities alone, with nothing fetched.</summary>
    public static X509ChainPolicy Trusting(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }

    private static T Load<T>(string path, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception failure)
            when (failure is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the certificate cannot be loaded. {failure.Message}", failure);
        }
    }
}
