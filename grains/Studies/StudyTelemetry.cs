using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Portfolio.Core.Settings;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Studies;

/// <summary>Tells how a study's runs begin and end.</summary>
/// <param name="study">Whose.</param>
/// <param name="options">With reminders, a run that stops here goes on elsewhere.</param>
/// <param name="judge">Null when the verdict comes from the command that runs the study.</param>
/// <param name="logger">For events.</param>
internal sealed class StudyTelemetry(StudyParts study, StudyOptions options, IStudyJudge? judge, ILogger logger)
{
    /// <summary>A finished run, whose span waits for its verdict.</summary>
    private StudyTrace? _unjudged;

    /// <summary>The state, with a new span for the run that begins.</summary>
    /// <param name="state">As it is to be stored.</param>
    /// <param name="start">Null when this silo does not trace.</param>
    /// <param name="traceParent">The client's span.</param>
    /// <param name="by">Who starts it.</param>
    public StudyState WithNewRun(StudyState state, Activity? start, string? traceParent, string by) => state with
    {
        TraceParent = start is null ? traceParent : StudySpan.Reserve(start),
        Origin = start?.Id is { } parent ? new(parent, study.Clock.GetUtcNow(), by) : null,
        FirstTraceParent = state.FirstTraceParent ?? state.TraceParent,
    };

    /// <param name="span">The one that starts it.</param>
    /// <param name="before">The study when it was asked to start.</param>
    /// <param name="after">And now.</param>
    /// <param name="by">Who asked.</param>
    public void Started(Activity? span, StudyState before, StudyState after, string by)
    {
        var identity = StudyTags.Identity(study.Id, after);
        span.With(identity).With(StudyTags.Card(after.Card))?.SetTag("user.name", by);
        span?.SetTag("portfolio.scenarios", after.Facts?.Scenarios);
        var hasNewDeed = before.Phase == StudyPhase.Uploading || before.History?[^1] != after.History?[^1];
        var action = hasNewDeed ? Choices.NameOf(after.History?[^1].Kind ?? DeedKind.Submitted) : "attached";
        var words = hasNewDeed ? $"is {action} by {by}" : $"is asked for again by {by}";
        new StudyEvents(identity, logger).Mark(span, $"study.{action}", words, new() { ["user.name"] = by });
    }

    public void Open(StudyState state)
    {
        StopWaiting(verdict: null);
        study.Trace = state.Phase == StudyPhase.Deleting ? null : new(study.Id, state, study.SweepOf(state), study.Clock, logger);
    }

    /// <summary>Once its loop has stopped, for whatever reason.</summary>
    public async Task Close()
    {
        if (study.Trace is not { } trace)
        {
            return;
        }

        study.Trace = null;
        trace.Leave();
        // A store that cannot be read costs the trace its end, and nothing else.
        await End(trace).Quietly();
    }

    public void StopWaiting(VerdictNote? verdict)
    {
        _unjudged?.Close(verdict);
        _unjudged = null;
    }

    private async Task End(StudyTrace trace)
    {
        var status = await StudyStatusReader.Read(study);
        switch (status?.Phase)
        {
            case StudyPhase.Finished:
                trace.Finished(status);
                _unjudged = trace;
                Judge(trace, status).Ignore();
                break;
            case StudyPhase.Cancelled or StudyPhase.Uploading:
                trace.CutShort(status, "cancelled", Who(DeedKind.Cancelled));
                break;
            case StudyPhase.Deleting or StudyPhase.Retired:
                trace.CutShort(status, "deleted", Who(DeedKind.Deleted));
                break;
            case not null when !options.UsesReminders:
                trace.CutShort(status, "interrupted", by: null);
                break;
        }

        string? Who(DeedKind kind) => status.History.LastOrDefault(deed => deed.Kind == kind)?.By;
    }

    private async Task Judge(StudyTrace trace, StudyStatus status)
    {
        if (judge is null)
        {
            return;
        }

        if (trace.IsRecorded && status.Scenarios <= IStudyJudge.MostScenarios)
        {
            await judge.Judge(study.Id).Quietly();
        }

        trace.Close(verdict: null);
    }
}
