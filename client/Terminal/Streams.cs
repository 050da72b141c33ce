using Portfolio.Core;
using Portfolio.Silo.Cluster;

namespace Portfolio.Client.Terminal;

/// <summary>Results go to standard output. Progress, warnings and errors go to standard error.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Messages">Standard error.</param>
/// <param name="IsInteractive">Whether standard error is a terminal that can redraw a line.</param>
internal sealed record Streams(TextWriter Out, TextWriter Messages, bool IsInteractive = false)
{
    public static Streams OfConsole() => new(Console.Out, Console.Error, !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    /// <summary>Names come from users' files, and must not be able to drive the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    public void Status(string message) => Messages.WriteLine(RedisAddress.Redact(Printable(message)));

    public void Warning(string message) => Status($"warning: {message}");

    public void Error(string message) => Array.ForEach(message.Split('\n'), line => Status($"error: {line}"));

    /// <summary>Prints the notices, and throws if there are errors.</summary>
    public void Report(Findings findings)
    {
        findings.Layouts.ToList().ForEach(Status);
        findings.Notices.ToList().ForEach(Warning);
        findings.ThrowIfErrors();
    }
}
