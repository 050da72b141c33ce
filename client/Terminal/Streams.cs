using System.Text.Json.Nodes;
using Portfolio.Client.Connections;
using Portfolio.Core;

namespace Portfolio.Client.Terminal;

/// <summary>Results go to standard output. Progress, warnings and errors go to standard error, as text or as docs/events.md says.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Messages">Standard error.</param>
/// <param name="IsInteractive">Whether standard error is a terminal that can redraw a line.</param>
internal sealed record Streams(TextWriter Out, TextWriter Messages, bool IsInteractive = false)
{
    /// <summary>Raise it when events or fields are added that the Python package needs.</summary>
    private const int Protocol = 3;

    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    public bool IsJson { get; private set; }

    public static Streams OfConsole() => new(Console.Out, Console.Error, !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    /// <summary>Names come from users' files, and must not be able to drive the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    public void SwitchToJson()
    {
        IsJson = true;
        Event("start", () => new() { ["protocol"] = Protocol, ["release"] = Release.Version });
    }

    /// <summary>For programs alone. People are told in words.</summary>
    public void Event(string name, Func<JsonObject> describe)
    {
        if (IsJson)
        {
            var fields = describe();
            fields.Insert(0, "event", name);
            Messages.WriteLine(fields.ToJsonString());
        }
    }

    public void Status(string message) => Say("status", "", message);

    public void Warning(string message) => Say("warning", "warning: ", message);

    public void Error(string message) => Array.ForEach(message.Split('\n'), line => Say("error", "error: ", line));

    /// <summary>Prints the notices, and throws if there are errors.</summary>
    public void Report(Findings findings)
    {
        findings.Layouts.ToList().ForEach(Status);
        findings.Notices.ToList().ForEach(Warning);
        if (findings.RefusedConfigurations is [_, ..] refused)
        {
            Event("refused",
                () => new() { ["configurations"] = new JsonArray([.. refused.Select(number => JsonValue.Create(number + 1))]) });
        }

        findings.ThrowIfErrors();
    }

    private void Say(string kind, string prefix, string message)
    {
        var safe = RedisAddress.Redact(Printable(message));
        Event(kind, () => new() { ["message"] = safe });
        if (!IsJson)
        {
            Messages.WriteLine(prefix + safe);
        }
    }
}
