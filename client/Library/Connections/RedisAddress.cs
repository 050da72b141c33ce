using System.Globalization;
using System.Text.RegularExpressions;
using Portfolio.Core;
using StackExchange.Redis;

namespace Portfolio.Client.Connections;

/// <summary>The value of --cluster. It may hold a password, so only <see cref="Endpoints"/> is ever shown.</summary>
internal sealed partial class RedisAddress
{
    // A refused connection can take the whole timeout, so the first is short. Silence may be a busy machine, and gets a longer one.
    private static readonly TimeSpan FirstTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan LastTimeout = TimeSpan.FromSeconds(10);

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

    private string Unreachable => $"Cannot reach Redis at {Endpoints}. Check that it is running, and the address.";

    /// <summary>Hides anything in a message that looks like a Redis password, such as a mistyped argument that is quoted back.</summary>
    public static string Redact(string message) => Password().Replace(message, "***");

    public async Task<IConnectionMultiplexer> Connect()
    {
        for (var timeout = FirstTimeout; ; timeout = LastTimeout)
        {
            // Redis answers even a ping with an error when it cannot save, and only the log says so.
            using var log = new StringWriter();
            ConnectionMultiplexer? redis = null;
            try
            {
                var options = _options.Clone();
                options.ConnectTimeout = (int)timeout.TotalMilliseconds;
                redis = await ConnectionMultiplexer.ConnectAsync(options, log);
                await redis.GetDatabase().PingAsync();
                return redis;
            }
            catch (Exception failure) when (failure is RedisException or TimeoutException)
            {
                redis?.Dispose();
                if ((Refusal(failure, log.ToString()) ?? (timeout == LastTimeout ? Unreachable : null)) is { } problem)
                {
                    throw new UnreachableException(problem);
                }
            }
        }
    }

    public override string ToString() => Endpoints;

    // Null when there was no answer at all.
    private string? Refusal(Exception failure, string log) =>
        $"{log}{failure}".Contains("MISCONF", StringComparison.Ordinal)
            ? $"Redis at {Endpoints} cannot write to its disk, which may be full. What it holds is intact: make room, then run the same command again."
        : failure.ToString().Contains("auth", StringComparison.OrdinalIgnoreCase) ? $"Redis at {Endpoints} did not accept the password, or needs one."
        : log.Contains("UnableToConnect", StringComparison.Ordinal) ? Unreachable
        : null;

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
