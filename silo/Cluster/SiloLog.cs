using System.Net;
using Microsoft.Extensions.Logging;

namespace Portfolio.Silo.Cluster;

/// <summary>What a silo says of its own life.</summary>
internal static partial class SiloLog
{
    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void AtRisk(this ILogger logger, string warning);

    [LoggerMessage(LogLevel.Information, "Silo {Address} is ready with {Workers} workers, in the cluster at {Redis}, with {ObjectStore}")]
    public static partial void Ready(this ILogger logger, IPEndPoint address, int workers, string redis, string objectStore);

    [LoggerMessage(LogLevel.Warning, "Redis at {Redis} {Change}")]
    public static partial void RedisChanged(this ILogger logger, string redis, string change);

    [LoggerMessage(LogLevel.Information, "Handing work over and leaving the cluster")]
    public static partial void Leaving(this ILogger logger);
}
