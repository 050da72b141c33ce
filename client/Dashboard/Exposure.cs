using System.Net;
using System.Security.Cryptography.X509Certificates;
using Portfolio.Core;

namespace Portfolio.Client.Dashboard;

/// <summary>Where the dashboard listens, and who may see it.</summary>
/// <param name="Address">Loopback, unless it is guarded.</param>
/// <param name="Port">0 takes any that is free.</param>
internal sealed record Exposure(IPAddress Address, int Port)
{
    public const string TokenVariable = "PORTFOLIO_DASHBOARD_TOKEN";

    private const int ShortestToken = 16;

    /// <summary>Null lets in anyone who can reach it.</summary>
    public string? Token { get; init; }

    /// <summary>Null for plain HTTP.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>The names by which it is reached, besides the machine's own.</summary>
    public string[] Hosts { get; init; } = [];

    public void Check(bool isNetworkTrusted)
    {
        if (Token is not null && (Token.Length < ShortestToken || Token.Any(character => character is <= ' ' or > '~')))
        {
            throw new InputException(
                $"The token must be {ShortestToken} or more ASCII characters, with no space. Try 'openssl rand -hex 16'.");
        }

        if (IPAddress.IsLoopback(Address))
        {
            return;
        }

        if (Token is null)
        {
            throw new InputException(
                $"Anyone who can reach {Address} could read every study. Give a token in {TokenVariable} or --token-file.");
        }

        if (Certificate is null && !isNetworkTrusted)
        {
            throw new InputException(
                "The token and the results would cross the network in the clear. "
                + "Give --https-certificate, or --trusted-network if that is acceptable.");
        }
    }
}
