using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Portfolio.Core;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Telemetry;

/// <summary>The span, events and gauges of a study's run, while this silo has it.</summary>
internal sealed class StudyTrace
{
    private const string NewLeader = "study.new_leader";
    private const string ScenarioMoved = "scenario.moved";
    private const string ScenarioFailed = "scenario.failed";

    /// <summary>Progress is reported in so many steps, at each new leader, and after each long silence.</summary>
    private const int Steps = 20;

    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(1);

    private readonly string _studyId;
    private readonly Sweep _sweep;
    private readonly TimeProvider _clock;
    private readonly Activity? _span;
    private readonly string? _progressParent;
    private readonly ActivityTagsCollection _identity;
    private readonly StudyEvents _events;
    private (int Step, int? Leader, long Time) _reported = (-1, null, 0);

    public StudyTrace(string studyId, StudyState state, Sweep sweep, TimeProvider clock, ILogger logger)
    {
        (_studyId, _sweep, _clock, _identity) = (studyId, sweep, clock, StudyTags.Identity(studyId, state));
        (_events, _progressParent) = (new(_identity, logger), state.Origin?.Parent ?? state.TraceParent);
        _span = StudySpan.Open(state).With(_identity).With(StudyTags.Card(state.Card))?.SetTag("portfolio.scenarios", sweep.ScenarioCount);
    }

    public bool IsRecorded => _span is { Recorded: true, IsStopped: false };

    /// <summary>About once a second. The study's own span says nothing until it ends, so short ones speak for it.</summary>
    public void Progress(StudyStatus status)
    {
        StudyGauges.Show(status);
        var (step, leader) = ((int)(status.Progress * Steps), status.Leader?.Contender.Configuration);
        if ((step, leader) == (_reported.Step, _reported.Leader) && _clock.GetElapsedTime(_reported.Time) < LongestSilence)
        {
            return;
        }

        NoteLeader(status);
        _reported = (step, leader, _clock.GetTimestamp());
        if (IsRecorded)
        {
            using var span = Instruments.StartSpan("study progress", _progressParent);
            span.With(_identity).With(StudyTags.Counts(status)).With(StudyTags.Best("leader", status));
        }
    }

    /// <param name="scenario">Its number.</param>
    /// <param name="from">The silo that had it.</param>
    /// <param name="reason">silo_left, silo_troubled or idle_worker.</param>
    public void Moved(int scenario, SiloAddress from, string reason)
    {
        if (_events.HasRoomFor(ScenarioMoved))
        {
            var tags = TagsOf(scenario);
            (tags["portfolio.silo"], tags["portfolio.reason"]) = (from.Endpoint.ToString(), reason);
            _events.Mark(_span, ScenarioMoved, $"moves scenario {tags["portfolio.scenario"]} from {from.Endpoint}: {reason}", tags);
        }
    }

    public void Ended(EndedScenario ended)
    {
        // A failure after the seal must not show.
        if (ended.Outcome.Failure is { } failure && ended.Statuses() is [] && _events.HasRoomFor(ScenarioFailed))
        {
            var tags = TagsOf(ended.Scenario);
            (tags["error.type"], tags["portfolio.reason"]) = (ScenarioTrace.ErrorTypeOf(ended.Outcome), failure);
            _events.Mark(_span, ScenarioFailed, $"has a failed scenario, {tags["portfolio.scenario"]}. {failure}", tags);
        }
    }

    /// <summary>Fixes the span's end. It stays open for its verdict.</summary>
    public void Finished(StudyStatus status)
    {
        NoteLeader(status);
        var winner = status.Leader is { } leader ? _sweep.Configuration(leader.Contender.Configuration) : null;
        _span.With(winner is null ? [] : StudyTags.Settings("portfolio.winner.settings", winner));
        if (status.Tally.Failed > 0)
        {
            _span?.SetTag("error.type", "scenarios_failed");
            _span?.SetStatus(ActivityStatusCode.Error, $"{Text.Count(status.Tally.Failed, "scenario")} failed.");
        }

        Stopped(status, "finished", by: null, "winner");
    }

    /// <param name="status">As it stopped.</param>
    /// <param name="state">cancelled, deleted or interrupted.</param>
    /// <param name="by">Null when nobody did it.</param>
    public void CutShort(StudyStatus status, string state, string? by)
    {
        Stopped(status, state, by, "leader");
        Close(verdict: null);
    }

    /// <summary>Exports the span.</summary>
    public void Close(VerdictNote? verdict)
    {
        if (_span is { IsStopped: false })
        {
            _span.With(verdict is null ? [] : StudyTags.Verdict(verdict))?.Dispose();
        }
    }

    /// <summary>Another silo will go on with it, and write its span.</summary>
    public void Leave() => StudyGauges.Drop(_studyId);

    private void Stopped(StudyStatus status, string state, string? by, string role)
    {
        StudyGauges.Drop(_studyId);
        var tags = new ActivityTagsCollection([.. StudyTags.Counts(status), .. StudyTags.Best(role, status)]);
        tags["portfolio.study.state"] = state;
        _span.With(tags);
        tags["user.name"] = by;
        var counts = $"{status.Tally.Counted} of {Text.Count(status.Scenarios, "scenario")} ended, and {status.Tally.Failed} failed";
        _events.Mark(_span, $"study.{state}", $"is {state}{(by is null ? "" : $" by {by}")}: {counts}", tags);
        _span?.SetEndTime(DateTime.UtcNow);
    }

    private void NoteLeader(StudyStatus status)
    {
        if (status.Leader is { } leader && leader.Contender.Configuration != _reported.Leader && _events.HasRoomFor(NewLeader))
        {
            var words = $"has a new leader, {leader.Label}, with a {status.Facts.RankBy} of {Text.Brief(leader.Contender.Mean)}";
            _events.Mark(_span, NewLeader, words, StudyTags.Best("leader", status));
        }
    }

    private ActivityTagsCollection TagsOf(int scenario) => new()
    {
        ["portfolio.scenario"] = _sweep.ScenarioAt(scenario).Id,
        ["portfolio.configuration"] = _sweep.ConfigurationOf(scenario) + 1,
    };
}
