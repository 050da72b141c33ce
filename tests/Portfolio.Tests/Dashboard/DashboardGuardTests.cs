using System.Net;
using Portfolio.Client.Connections;
using Portfolio.Tests.Silo;
using static Portfolio.Tests.Support.Commands;

namespace Portfolio.Tests.Dashboard;

public sealed class DashboardGuardTests : IDisposable
{
    private const string Secret = "sixteen-characters-or-more";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task WhatWouldExposeItIsRefusedBeforeItListens()
    {
        string[] command = ["dashboard", "--state", _scratch["state"]];
        (await Run([.. command, "--listen", "0.0.0.0", "--trusted-network"])).FailedWith(2, "Give a token");
        (await Run([.. command, "--listen", "0.0.0.0", "--token-file", _scratch.Write("token", Secret)])).FailedWith(
            2, "--https-certificate");
        (await Run([.. command, "--token-file", _scratch.Write("short", "abc")])).FailedWith(2, "16 or more");
        (await Run([.. command, "--token-file", _scratch["absent"]])).FailedWith(2, "the token cannot be read");
        (await Run([.. command, "--host", "http://wall:80"])).FailedWith(2, "--host");
        (await Run("dashboard", "--state", _scratch["token"])).FailedWith(2, "this is a file");
    }

    [Fact]
    public async Task ItAnswersOnlyToItsOwnNamesOnlyReadsAndKeepsThePassword()
    {
        var cluster = $"127.0.0.1:{LocalCluster.FreePort()},password={LocalCluster.Password}";
        using var dashboard = await DashboardProcess.Start(["--cluster", cluster, "--host", "wall.test"]);
        Assert.Equal("127.0.0.1", dashboard.Address.Host);
        (string, int)[] hosts = [("localhost:9", 200), ("[::1]", 200), ("WALL.test", 200), ("other.test", 400), ("10.0.0.1", 400)];
        foreach (var (host, status) in hosts)
        {
            Assert.Equal(status, (int)(await Send(dashboard.Http, HttpMethod.Get, "cluster", ("Host", host))).StatusCode);
        }

        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await Send(dashboard.Http, HttpMethod.Delete, "api/studies/abc")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden,
            (await Send(dashboard.Http, HttpMethod.Get, "api/studies", ("Sec-Fetch-Site", "cross-site"))).StatusCode);
        var policy = (await Send(dashboard.Http, HttpMethod.Get, "")).Headers.GetValues("Content-Security-Policy").Single();
        Assert.StartsWith("default-src 'none'; script-src 'self'; style-src 'self';", policy, StringComparison.Ordinal);

        var down = await Send(dashboard.Http, HttpMethod.Get, "api/studies");
        var said = await down.Content.ReadAsStringAsync(Token);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, down.StatusCode);
        Assert.Contains(cluster.Split(',')[0], said, StringComparison.Ordinal);
        Assert.DoesNotContain(LocalCluster.Password, said + dashboard.Process.Messages, StringComparison.Ordinal);
        (await Run("dashboard", "--state", _scratch["state"], "--port", $"{dashboard.Address.Port}")).FailedWith(2, "Cannot listen");
    }

    [Fact]
    public async Task ATokenLetsInByHeaderOrBySigningInOverTls()
    {
        var authority = new Authority(_scratch, "team");
        var files = authority.ArgumentsFor("localhost");
        using var dashboard = await DashboardProcess.Start(
            ["--state", _scratch["state"], "--https-certificate", files[1], "--https-key", files[3]],
                ("PORTFOLIO_DASHBOARD_TOKEN", Secret));
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false };
        handler.SslOptions.CertificateChainPolicy = Certificates.Trusting(Certificates.Authorities(authority.File));
        using var http = new HttpClient(handler) { BaseAddress = new($"https://localhost:{dashboard.Address.Port}") };

        foreach (var path in new[] { "", "api/studies", "assets/dashboard.js", "api/studies/abc/report/report.html" })
        {
            Assert.Equal(
                HttpStatusCode.Unauthorized, (await Send(http, HttpMethod.Get, path, ("Authorization", "Bearer wrong"))).StatusCode);
        }

        Assert.Equal(
            HttpStatusCode.OK, (await Send(http, HttpMethod.Get, "api/studies", ("Authorization", $"Bearer {Secret}"))).StatusCode);
        Assert.False((await SignIn("wrong")).Headers.Contains("Set-Cookie"));
        var signedIn = await SignIn(Secret);
        Assert.Equal("/compare?a=1#", signedIn.Headers.Location!.OriginalString);
        Assert.Matches($"^(?!.*{Secret}).*secure; samesite=lax; httponly$", signedIn.Headers.GetValues("Set-Cookie").Single());
        Assert.Equal("[]", await http.GetStringAsync("api/studies", Token));

        Task<HttpResponseMessage> SignIn(string token) =>
            http.PostAsync("compare?a=1", new FormUrlEncodedContent([new("token", token)]), Token);
    }

    private static async Task<HttpResponseMessage> Send(
        HttpClient http, HttpMethod method, string path, params (string Name, string Value)[] headers)
    {
        using var request = new HttpRequestMessage(method, path);
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        return await http.SendAsync(request, Token);
    }
}
