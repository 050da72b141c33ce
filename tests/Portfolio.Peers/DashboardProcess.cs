using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Portfolio.Peers;

/// <summary>'portfolio dashboard' on a free port of loopback, and a client of it.</summary>
internal sealed class DashboardProcess(ChildProcess process, Uri address) : IDisposable
{
    public ChildProcess Process => process;

    public Uri Address => address;

    public HttpClient Http { get; } = new(new HttpClientHandler { UseProxy = false, AllowAutoRedirect = false }) { BaseAddress = address };

    public static async Task<DashboardProcess> Start(string[] arguments, params (string, string)[] environment)
    {
        var process = new ChildProcess([.. ChildProcess.Portfolio, "dashboard", "--port", "0", .. arguments], environment);
        await LocalCluster.WaitFor(process, () => process.Messages.Contains("Ctrl-C", StringComparison.Ordinal));
        return new(process, new(Regex.Match(process.Messages, @"https?://[^/]+/").Value));
    }

    /// <summary>Asks until the answer is whole and as wanted. The limit only keeps a broken product from hanging its caller.</summary>
    public async Task<JsonNode> Json(string path, Func<JsonNode, bool>? until = null)
    {
        for (var deadline = DateTime.UtcNow.AddSeconds(120); ; await Task.Delay(100))
        {
            using var response = await Http.GetAsync(path);
            var text = await response.Content.ReadAsStringAsync();
            if (response.StatusCode == HttpStatusCode.OK && JsonNode.Parse(text) is { } json && until?.Invoke(json) != false)
            {
                return json;
            }

            if (DateTime.UtcNow > deadline)
            {
                throw new TimeoutException($"{path} still gives {response.StatusCode}: {text} {process.Messages}");
            }
        }
    }

    public void Dispose()
    {
        Http.Dispose();
        // So that it removes its temporary files.
        process.Signal("TERM");
        process.Finish().GetAwaiter().GetResult();
        process.Dispose();
    }
}
