using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Portfolio.Core;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

/// <summary>The value of --cluster. It may hold a password, so only <see cref="Endpoints"/> is ever shown.</summary>
internal sealed partial class RedisAddress
{
    // A refused connection can take the whole timeout, so the first is short. Silence may be a busy machine, and gets a longer one.
    private static readonly TimeSpan FirstTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LaterTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(500);

    private readonly ConfigurationOptions _options;

    /// <param name="text">A StackExchange.Redis connection string, or a redis:// or rediss:// URL.</param>
    /// <param name="name">What its user calls it.</param>
    public RedisAddress(string text, string name = "--cluster")
    {
        try
        {
            _options = text.Contains("://", StringComparison.Ordinal) && !text.Split("://")[0].Contains('=') ? FromUrl(new Uri(text)) : FromConnectionString(text);
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException)
        {
            // Without the cause, which would quote the text.
            throw new InputException($"{name} is not a Redis address. Write host:port, then any options, "
                + "as in 127.0.0.1:6379,password=...; or a redis:// URL, which a password with a comma needs.");
        }

        (_options.AbortOnConnectFail, _options.ConnectRetry, _options.AllowAdmin) = (true, 1, true);
        (_options.IncludeDetailInExceptions, _options.ReconnectRetryPolicy, _options.BacklogPolicy) = (false, new LinearRetry(500), BacklogPolicy.FailFast);
    }

    public string Endpoints => string.Join(',', _options.EndPoints.Select(EndPointCollection.ToString));

    /// <summary>Hides anything in a message that looks like a Redis password, such as a mistyped argument that is quoted back.</summary>
    public static string Redact(string message) => Password().Replace(message, "***");

    /// <summary>Waits for a Redis that is there but stalled or failing over, and says so.</summary>
    public async Task<RedisSession> Connect(Action<string> tell, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var tries = 1; ; tries++)
        {
            // Redis answers even a ping with an error when it cannot save, and only the log says so.
            using var log = new StringWriter();
            try
            {
                return await RedisSession.Open(Options(tries == 1 ? FirstTimeout : LaterTimeout), log);
            }
            catch (Exception failure) when (RedisSession.IsTrouble(failure))
            {
                var holdup = await HoldupIn(failure, log.ToString());
                if (Stopwatch.GetElapsedTime(started) >= holdup.Longest)
                {
                    throw holdup.AsError();
                }

                if (tries == 1 && holdup.Longest > Holdup.Briefly)
                {
                    tell(holdup.Notice);
                }
            }

            await Task.Delay(RetryDelay, cancellation);
        }
    }

    /// <summary>One try, also through nodes that the address does not name.</summary>
    public Task<RedisSession> ConnectAgain(IEnumerable<EndPoint> known)
    {
        var options = Options(FirstTimeout);
        known.ToList().ForEach(node => options.EndPoints.TryAdd(node));
        return RedisSession.Open(options, TextWriter.Null);
    }

    public override string ToString() => Endpoints;

    private ConfigurationOptions Options(TimeSpan timeout)
    {
        var options = _options.Clone();
        options.ConnectTimeout = (int)timeout.TotalMilliseconds;
        return options;
    }

    private async Task<Holdup> HoldupIn(Exception failure, string log)
    {
        const string Check = "Check that it is running, and the address.";
        if (RedisRefusal.In($"{log}{failure}", Endpoints) is { } refusal)
        {
            throw new UnreachableException(refusal);
        }

        if (failure is NoPrimaryException || log.Contains("LOADING", StringComparison.Ordinal))
        {
            return new($"Redis at {Endpoints} has no primary that is ready. It may be loading or failing over.", Holdup.AWhile, Check);
        }

        var options = _options.Clone();
        options.SetDefaultPorts();
        if (!(await Task.WhenAll(options.EndPoints.Select(Ports.IsOpen))).Contains(true))
        {
            return new($"Cannot reach Redis at {Endpoints}.", TimeSpan.Zero, Check);
        }

        // A port that is not as the address says about TLS either hangs up or never answers.
        var hasHungUp = log.Contains("SocketClosed", StringComparison.Ordinal) || log.Contains("SocketFailure", StringComparison.Ordinal);
        var cause = $"Redis at {Endpoints} takes connections, and does not answer.";
        return _options.Ssl || hasHungUp
            ? new(cause, Holdup.Briefly, "Check that the address has ssl=true if that port uses TLS, and only then.")
            : new(cause, Holdup.AWhile, Check);
    }

    private static ConfigurationOptions FromConnectionString(string text)
    {
        // A bare word after an option would be taken for a host, and is more likely the rest of a password.
        var options = ConfigurationOptions.Parse(text);
        var isSound = text.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).SkipWhile(part => !part.StartsWith("password=", StringComparison.OrdinalIgnoreCase)).All(part => part.Contains('='));
        return isSound && options.EndPoints.Count > 0 && !options.EndPoints.Any(endpoint => EndPointCollection.ToString(endpoint).Contains('@')) ? options : throw new FormatException();
    }

    private static ConfigurationOptions FromUrl(Uri url)
    {
        var credentials = Array.ConvertAll(url.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        return url.Scheme is not ("redis" or "rediss") ? throw new FormatException() : new ConfigurationOptions
        {
            EndPoints = { { url.DnsSafeHost, url.Port > 0 ? url.Port : 6379 } },
            Ssl = url.Scheme == "rediss",
            User = credentials is [{ Length: > 0 } user, _] ? user : null,
            Password = credentials[^1].Length > 0 ? credentials[^1] : null,
            DefaultDatabase = url.AbsolutePath.Trim('/') is { Length: > 0 } database ? int.Parse(database, CultureInfo.InvariantCulture) : null,
        };
    }

    [GeneratedRegex(@"(?<=password=)(?!\.\.\.)[^\s']+|(?<=rediss?://)[^\s']+(?=@)", RegexOptions.IgnoreCase)]
    private static partial Regex Password();
}
