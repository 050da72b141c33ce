namespace Portfolio.Client.Connections;

/// <summary>Puts into words why Redis turned a connection down. StackExchange.Redis gives one exception for all, and a log.</summary>
internal static class RedisRefusal
{
    /// <summary>Null when there was no answer, or one that may pass.</summary>
    /// <param name="place">Redis's address.</param>
    /// <param name="evidence">The exception and the log.</param>
    public static string? In(string evidence, string place)
    {
        if (Has("MISCONF"))
        {
            return $"Redis at {place} cannot write to its disk, which may be full. "
                + "What it holds is intact: make room, then run the same command again.";
        }

        if (Has("RemoteCertificateNameMismatch") && !Has("RemoteCertificateChainErrors"))
        {
            return $"Redis at {place} has a certificate for another name. Use the name that is in it, or give that with sslHost=NAME.";
        }

        if (Has("remote certificate"))
        {
            var detail = Has("NotTimeValid") ? "has expired, or is not yet valid" : "is not trusted here";
            return $"Redis at {place} has a certificate that {detail}. "
                + "The system must trust its authority: on Linux, SSL_CERT_FILE can name that file.";
        }

        if (Has("certificate required") || Has("alert bad certificate") || Has("alert handshake failure"))
        {
            return $"Redis at {place} wants a certificate from its clients. Name a PFX file in SERedis_ClientCertPfxPath.";
        }

        if (Has("AuthenticationException"))
        {
            return $"Redis at {place} did not complete a TLS handshake. Check that this port uses TLS.";
        }

        return Has("NOAUTH") || Has("WRONGPASS") || Has("invalid password") ? $"Redis at {place} did not accept the password, or needs one."
            : null;

        bool Has(string text) => evidence.Contains(text, StringComparison.Ordinal);
    }
}
