namespace Portfolio.Peers;

/// <summary>The Aspire dashboard on loopback, as a real OTLP receiver that can be asked what it has.</summary>
internal sealed class Aspire : IDisposable
{
    private readonly ChildProcess _process;
    private readonly HttpClient _http;

    private Aspire(string home)
    {
        string Url() => $"http://127.0.0.1:{LocalCluster.FreePort()}";
        (Frontend, Grpc, Http) = (Url(), Url(), Url());
        _http = new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(Frontend) };
        _process = new ChildProcess(
            ["aspire", "dashboard", "run", "--non-interactive", "--allow-anonymous", "--frontend-url", Frontend, "--otlp-grpc-url", Grpc, "--otlp-http-url", Http],
            [("ASPIRE_CLI_TELEMETRY_OPTOUT", "true"), ("ASPIRE_DASHBOARD_TELEMETRY_OPTOUT", "true"), ("ASPIRE_FEATURES__UPDATENOTIFICATIONSENABLED", "false")], home);
    }

    public string Frontend { get; }

    public string Grpc { get; }

    public string Http { get; }

    public static async Task<Aspire> Start(string folder)
    {
        var dashboard = new Aspire(folder);
        for (var deadline = DateTime.UtcNow.AddSeconds(90); await dashboard.TryGet("/api/telemetry/resources") is null; await Task.Delay(200))
        {
            if (dashboard._process.HasExited || DateTime.UtcNow > deadline)
            {
                using var failed = dashboard;
                throw new InvalidOperationException($"The dashboard did not start: {failed._process.Out}{failed._process.Messages}");
            }
        }

        return dashboard;
    }

    /// <summary>Null until it has an answer.</summary>
    public async Task<string?> TryGet(string path)
    {
        try
        {
            return await _http.GetStringAsync(path);
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        _process.Dispose();
        _http.Dispose();
    }
}
