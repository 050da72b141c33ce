using System.Net;
using System.Net.Sockets;

namespace Portfolio.Peers;

/// <summary>A real Redis and real silo processes, all on loopback.</summary>
/// <param name="folder">For Redis's files.</param>
/// <param name="redisOptions">Added to append-only persistence, and winning over it.</param>
internal sealed class LocalCluster(string folder, params string[] redisOptions) : IDisposable
{
    public const string Password = "not-for-logs";

    private readonly List<ChildProcess> _started = [];

    public int Port { get; private set; }

    public string Address => $"127.0.0.1:{Port},password={Password}";

    public ChildProcess Redis { get; private set; } = null!;

    /// <summary>What takes the silo command.</summary>
    public string[] Program { get; init; } = ChildProcess.Portfolio;

    /// <summary>For every silo that starts from now on.</summary>
    public (string, string)[] Variables { get; set; } = [];

    /// <summary>All that the silos have logged.</summary>
    public string Logs => string.Concat(_started.Select(process => process.Messages));

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>On a new port each time, with the data that it had.</summary>
    public async Task StartRedis(params string[] options)
    {
        Port = FreePort();
        Redis = Track(new(
        [
            "redis-server", "--bind", "127.0.0.1", "--port", $"{Port}", "--dir", folder, "--requirepass", Password,
            "--save", "", "--appendonly", "yes", "--appendfsync", "always", .. redisOptions, .. options,
        ]));
        await WaitFor(Redis, () => Redis.Out.Contains("Ready to accept", StringComparison.Ordinal));
    }

    public async Task<ChildProcess> StartSilo(
        int workers = 1, string[]? arguments = null, IEnumerable<(string, string)>? environment = null, string? address = null)
    {
        string[] ports = ["--port", $"{FreePort()}", "--gateway-port", $"{FreePort()}"];
        var silo = Track(new(
            [.. Program, "silo", "--cluster", address ?? Address, .. ports, "--workers", $"{workers}", .. arguments ?? []],
            [.. Variables, .. environment ?? []]));
        await WaitFor(silo, () => silo.Messages.Contains("is ready", StringComparison.Ordinal));
        return silo;
    }

    public async Task<string> RedisCli(params string[] command)
    {
        using var cli = new ChildProcess(["redis-cli", "-h", "127.0.0.1", "-p", $"{Port}", .. command], [("REDISCLI_AUTH", Password)]);
        await cli.Finish();
        return cli.Out.Trim();
    }

    public void Dispose() => _started.ForEach(process => process.Dispose());

    public static async Task WaitFor(ChildProcess process, Func<bool> isReady)
    {
        for (var deadline = DateTime.UtcNow.AddSeconds(90); !isReady(); await Task.Delay(50))
        {
            if (process.HasExited || DateTime.UtcNow > deadline)
            {
                throw new InvalidOperationException($"A process did not start: {process.Out}{process.Messages}");
            }
        }
    }

    private ChildProcess Track(ChildProcess process)
    {
        _started.Add(process);
        return process;
    }
}
