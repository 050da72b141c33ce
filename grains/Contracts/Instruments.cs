using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace Portfolio.Grains.Contracts;

/// <summary>The product's spans and metrics. With no listener they cost next to nothing.</summary>
/// <remarks>Trace context travels in the study's state and orders, not with each call: it must outlive crashes, and polls would drown a trace.</remarks>
internal static class Instruments
{
    public const string Name = "Portfolio";

    public static readonly ActivitySource Spans = new(Name);
    public static readonly Meter Meter = new(Name);

    public static readonly Counter<long> ScenariosDone = Meter.CreateCounter<long>("portfolio.scenarios.done", "{scenario}", "Scenarios that ran to their end, by status.");
    public static readonly Counter<long> Periods = Meter.CreateCounter<long>("portfolio.periods", "{period}", "Periods solved, by status. Its rate is periods a second.");
    public static readonly Counter<long> Fallbacks = Meter.CreateCounter<long>("portfolio.fallbacks", "{period}", "Periods that were relaxed or held.");

    public static readonly Histogram<double> SolveTime = Meter.CreateHistogram<double>(
        "portfolio.solve.duration", "s", "The time of one period.", advice: new() { HistogramBucketBoundaries = [1e-4, 2e-4, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.03, 0.1, 0.3, 1, 10] });

    public static readonly Histogram<double> Gap = Meter.CreateHistogram<double>(
        "portfolio.solve.gap", "{bp}", "Objective less lower bound, in basis points of return.", advice: new() { HistogramBucketBoundaries = [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100] });

    /// <summary>Null when tracing is off.</summary>
    /// <param name="name">The span's.</param>
    /// <param name="traceParent">Null starts a trace.</param>
    /// <param name="linkedTo">An earlier span, as a traceparent.</param>
    public static Activity? StartSpan(string name, string? traceParent, string? linkedTo = null)
    {
        // A grain's loop inherits whatever span was current where it began.
        Activity.Current = null;
        return Spans.StartActivity(name, ActivityKind.Internal, ContextOf(traceParent), links: LinksTo(linkedTo));
    }

    /// <summary>The default for one that is missing or malformed.</summary>
    public static ActivityContext ContextOf(string? traceParent) =>
        ActivityContext.TryParse(traceParent, null, isRemote: true, out var context) ? context : default;

    public static ActivityLink[]? LinksTo(string? traceParent) => traceParent is null ? null : [new(ContextOf(traceParent))];

    /// <summary>What a study is found by.</summary>
    public static ActivityTagsCollection TagsOf(string studyId, string name, string? owner, string? project) => new()
    {
        ["portfolio.study"] = studyId,
        ["portfolio.study.name"] = name,
        ["portfolio.study.owner"] = owner,
        ["portfolio.study.project"] = project,
    };

    public static Activity? With(this Activity? span, IEnumerable<KeyValuePair<string, object?>> tags)
    {
        foreach (var (name, value) in span is null ? [] : tags)
        {
            span!.SetTag(name, value);
        }

        return span;
    }
}
