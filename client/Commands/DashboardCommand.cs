using System.CommandLine;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Portfolio.Client.Connections;
using Portfolio.Client.Dashboard;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Commands;

internal sealed class DashboardCommand : Command
{
    private const int UsualPort = 8700;

    private readonly Streams _streams;
    private readonly StoreArguments _store;
    private readonly Option<string> _port = Flags.Text("--port", "N", $"Default: {UsualPort}. 0 takes any that is free.");
    private readonly Option<string> _listen = Flags.Text(
        "--listen", "IP", "Default: 127.0.0.1. Any other needs a token, and --https-certificate or --trusted-network.");

    private readonly Option<string[]> _hosts =
        new("--host") { HelpName = "NAME", Description = "Another name by which it is reached. May be repeated." };
    private readonly Option<string> _token = Flags.Text(
        "--token-file", "FILE", $"Holds the token that viewers need. Or {Exposure.TokenVariable}.");
    private readonly Option<string> _certificate = Flags.Text("--https-certificate", "FILE", "The dashboard's own, as PEM or PFX.");
    private readonly Option<string> _key = Flags.Text("--https-key", "FILE", "Its private key, if that is in another PEM file.");
    private readonly Option<bool> _trusted = Flags.Switch("--trusted-network", "Says that the token and results may travel without TLS.");

    public DashboardCommand(Streams streams)
        : base("dashboard", "Serves live pages of the studies and the cluster, until SIGTERM or Ctrl-C. It only reads.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        this.AddAll([_port, _listen, _hosts, _token, _certificate, _key, _trusted, .. _store.Options]);
        SetAction(Run);
    }

    private async Task Run(ParseResult parsed, CancellationToken stop)
    {
        var exposure = new Exposure(parsed.Address(_listen) ?? IPAddress.Loopback, parsed.Whole(_port, 0, 65535) ?? UsualPort)
        {
            Token = Token(parsed),
            Certificate = Certificate(parsed),
            Hosts = [.. (parsed.GetValue(_hosts) ?? []).Select(HostName)],
        };
        exposure.Check(parsed.GetValue(_trusted));
        var source = _store.ToView(parsed);
        await using var server = await DashboardServer.Start(source, exposure, _streams.Warning);
        _streams.Event("dashboard", () => new() { ["url"] = server.Address.AbsoluteUri });
        _streams.Status($"The dashboard of {source.Place} is at {server.Address}. Ctrl-C stops it.");
        await Task.Delay(Timeout.Infinite, stop).Quietly();
    }

    private static string HostName(string text) => Uri.CheckHostName(text) != UriHostNameType.Unknown
        ? text
        : throw new InputException($"--host is {Text.Quote(text)}, and must be a name alone, with no scheme or port.");

    private string? Token(ParseResult parsed)
    {
        if (parsed.GetValue(_token) is not { } path)
        {
            return Environment.GetEnvironmentVariable(Exposure.TokenVariable) is { Length: > 0 } token ? token.Trim() : null;
        }

        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the token cannot be read. {failure.Message}", failure);
        }
    }

    private X509Certificate2? Certificate(ParseResult parsed)
    {
        if (parsed.GetValue(_certificate) is { } path)
        {
            return Certificates.Own(path, parsed.GetValue(_key));
        }

        return parsed.GetValue(_key) is null ? null : throw new InputException("--https-key needs --https-certificate.");
    }
}
