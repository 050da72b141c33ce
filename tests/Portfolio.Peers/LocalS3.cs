namespace Portfolio.Peers;

/// <summary>A real S3 server, MinIO, on loopback, with one bucket.</summary>
internal sealed class LocalS3(string folder) : IDisposable
{
    public const string Tool = "minio";
    public const string Bucket = "studies";
    public const string AccessKey = "portfolio";
    public const string SecretKey = "not-for-logs-either";
    public const string Region = "us-east-1";

    private readonly int _port = LocalCluster.FreePort();

    public ChildProcess Server { get; private set; } = null!;

    public string Endpoint => $"http://127.0.0.1:{_port}";

    /// <summary>All that a silo needs to use it.</summary>
    public (string, string)[] Variables =>
    [
        ("PORTFOLIO_OBJECT_STORE", $"s3://{Bucket}/a team/backtests"), ("PORTFOLIO_OBJECT_STORE_ENDPOINT", Endpoint),
        ("AWS_ACCESS_KEY_ID", AccessKey), ("AWS_SECRET_ACCESS_KEY", SecretKey), ("AWS_REGION", Region),
    ];

    /// <summary>MinIO keeps each object as a folder with this file in it.</summary>
    public IEnumerable<string> Objects =>
        Directory.GetFiles(Path.Combine(folder, Bucket), "xl.meta", SearchOption.AllDirectories).Select(file => Path.GetDirectoryName(file)!);

    /// <summary>On the same port each time, with the objects that it had.</summary>
    public async Task Start()
    {
        Server?.Dispose();
        Directory.CreateDirectory(Path.Combine(folder, Bucket));
        Server = new(
            [Tool, "server", folder, "--address", $"127.0.0.1:{_port}", "--certs-dir", $"{folder}-certificates"],
            [("MINIO_ROOT_USER", AccessKey), ("MINIO_ROOT_PASSWORD", SecretKey), ("MINIO_BROWSER", "off"), ("MINIO_UPDATE", "off")]);
        await LocalCluster.WaitFor(Server, () => $"{Server.Out}{Server.Messages}".Contains("API:", StringComparison.Ordinal));
    }

    public void Dispose() => Server?.Dispose();
}
