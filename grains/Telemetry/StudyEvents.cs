using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Portfolio.Grains.Telemetry;

/// <summary>Marks what happens to a study: in the log at once, and on a span, which is exported only at its end.</summary>
/// <param name="identity">The study's attributes.</param>
/// <param name="logger">The silo's.</param>
internal sealed class StudyEvents(ActivityTagsCollection identity, ILogger logger)
{
    /// <summary>A span keeps 128 events, and must have room for the last.</summary>
    private const int MostOfAKindOnASpan = 30;

    /// <summary>A whole study may fail, and each scenario's own span says why.</summary>
    private const int MostOfAKind = 1000;

    private readonly Dictionary<string, int> _counts = [];

    public bool HasRoomFor(string name) => _counts.GetValueOrDefault(name) < MostOfAKind;

    /// <param name="span">Null when tracing is off.</param>
    /// <param name="name">Follows "portfolio.".</param>
    /// <param name="words">Follow the study's id.</param>
    /// <param name="tags">Its own.</param>
    public void Mark(Activity? span, string name, string words, ActivityTagsCollection tags)
    {
        _counts[name] = _counts.GetValueOrDefault(name) + 1;
        var fullName = $"portfolio.{name}";
        if (_counts[name] <= MostOfAKindOnASpan)
        {
            span?.AddEvent(new ActivityEvent(fullName, tags: tags));
        }

        if (logger.IsEnabled(LogLevel.Information))
        {
            // A record takes its trace from the current span.
            var current = Activity.Current;
            Activity.Current = span;
            var message = $"Study {identity["portfolio.study"]} {words}";
            List<KeyValuePair<string, object?>> attributes = [.. identity, .. tags];
            logger.Log(LogLevel.Information, new EventId(0, fullName), attributes, null, (_, _) => message);
            Activity.Current = current is { IsStopped: false } ? current : null;
        }
    }
}
