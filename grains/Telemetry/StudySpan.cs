using System.Diagnostics;
using System.Runtime.CompilerServices;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Telemetry;

/// <summary>The span of a study's run, which outlives any one silo.</summary>
/// <remarks>A span is exported only at its end. Its id is therefore stored, or a silo's death would orphan every scenario so far.</remarks>
internal static class StudySpan
{
    /// <summary>The traceparent of a span that is yet to be written, under this one.</summary>
    public static string Reserve(Activity parent) =>
        $"00-{parent.TraceId}-{ActivitySpanId.CreateRandom()}-{(int)parent.ActivityTraceFlags:x2}";

    /// <summary>Null when tracing is off.</summary>
    public static Activity? Open(StudyState state)
    {
        var link = state.FirstTraceParent;
        if (state.Origin is not { } origin)
        {
            return Instruments.StartSpan("study", state.TraceParent, link);
        }

        Activity.Current = null;
        var parent = Instruments.ContextOf(origin.Parent);
        var span = Instruments.Spans.StartActivity("study", ActivityKind.Internal, parent, null, Instruments.LinksTo(link), origin.Started);
        if (span is not null)
        {
            SpanIdOf(span) = Instruments.ContextOf(state.TraceParent).SpanId.ToHexString();
        }

        return span?.SetTag("user.name", origin.By);
    }

    // .NET has no public way to choose a span's id.
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_spanId")]
    private static extern ref string? SpanIdOf(Activity span);
}
