using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using Portfolio.Client.Connections;

namespace Portfolio.Silo.Cluster;

/// <summary>A silo's log on standard error: one line an entry, with its trace id and with no password.</summary>
internal sealed class SiloConsole() : ConsoleFormatter(FormatterName)
{
    public const string FormatterName = "silo";

    private readonly Stopwatch _age = Stopwatch.StartNew();

    /// <summary>For trouble with telemetry, which the log must not be needed for.</summary>
    public static void Warn(string message) => Console.Error.WriteLine($"{DateTime.UtcNow:s}Z warning: {RedisAddress.Redact(message)}");

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var trace = Activity.Current is { } span ? $" trace={span.TraceId}" : "";
        var cause = logEntry.Exception is { } failure ? $" ({failure.GetType().Name}: {failure.Message})" : "";
        var message = RedisAddress.Redact(logEntry.Formatter(logEntry.State, logEntry.Exception) + cause).ReplaceLineEndings(" ");
        if (!IsAFalseAlarm(message))
        {
            textWriter.WriteLine($"{DateTime.UtcNow:s}Z {logEntry.LogLevel.ToString().ToLowerInvariant()}: {message}{trace}");
        }
    }

    // Orleans' watchdog may read its clock before it has set it. An address that a dead silo held needs no unregistering.
    private bool IsAFalseAlarm(string message) =>
        (message.StartsWith("Participant check thread has not completed", StringComparison.Ordinal) && _age.Elapsed.TotalSeconds < 10)
        || message.StartsWith("Failed to unregister activation", StringComparison.Ordinal);
}

internal static class SiloConsoleSetup
{
    public static void AddSiloConsole(this ILoggingBuilder logging) => logging
        .AddConsole(console => (console.FormatterName, console.LogToStandardErrorThreshold) = (SiloConsole.FormatterName, LogLevel.Trace))
        .AddConsoleFormatter<SiloConsole, ConsoleFormatterOptions>();
}
