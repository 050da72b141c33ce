using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Supervision;

namespace Portfolio.Grains.Studies;

/// <summary>Whether a study goes on with no client attached. An embedded silo has no reminders, as it ends with its client.</summary>
internal sealed record StudyOptions(bool UsesReminders);

/// <summary>Owns a study's phase and at most one loop that works on it. A reminder or a watching client restarts the loop after a crash.</summary>
/// <remarks>Reentrant, so that it can be watched. The calls that change it take turns.</remarks>
[GrainType("study")]
[Reentrant]
internal sealed partial class StudyGrain(
    IGrainContext context, IGrainFactory grains, Store store, ObjectSweep objects, ISiloRoster roster, StudyOptions options,
    TimeProvider clock, ILogger<StudyGrain> logger, IStudyJudge? judge = null) : IGrainBase, IStudyGrain, IRemindable
{
    public static readonly TimeSpan ReminderPeriod = TimeSpan.FromSeconds(2);

    private const string Reminder = "work";

    private readonly Turns _turns = new();
    private BackgroundLoop? _loop;

    public IGrainContext GrainContext => context;

    private string Id => this.GetPrimaryKeyString();

    private StudyParts Study => field ??= new StudyParts(Id, store, objects, grains, roster, new Setbacks(Id, clock, logger), clock);

    private StudyTelemetry Telemetry => field ??= new(Study, options, judge, logger);

    private Stored<StudyState> State => Study.State;

    public Task<Admission> Create(string planJson, StudyCard card, string by) => _turns.Take(async () =>
    {
        var sweep = RefusedException.Guard(() => new Sweep(PlanCodec.Read(planJson)));
        (Edition.Current with { EngineVersion = sweep.Plan.EngineVersion }).RefuseUnlessCurrent("This client");
        var found = await State.Reread();
        if (found.Value?.Phase == StudyPhase.Deleting)
        {
            return Admission.BeingDeleted;
        }

        Study.Setbacks.ForgetMended();
        if (found.Value is null)
        {
            await StoreRecord(NewRecord(planJson, sweep, card, by) with { Epoch = await store.Epoch() }, found.IsDamaged);
        }

        await State.Update(state => state is null ? null : Woken(state.SubmittedAgain(sweep, card, by), by), Purpose.Upkeep);
        var areStored = await Task.WhenAll(sweep.Plan.DataHashes().Select(hash => grains.GetGrain<IDataSetGrain>(hash).Claim(Id)));
        return areStored.Contains(false) ? Admission.NeedsData : Admission.HasData;
    });

    public Task Start(string? traceParent, string by) => _turns.Take(async () =>
    {
        var hasErrors = await HasErrors();
        var before = await State.Get();
        using var span = Instruments.StartSpan("start study", traceParent, before?.FirstTraceParent ?? before?.TraceParent);
        await SetPhase(state => state.Phase is StudyPhase.Uploading or StudyPhase.Running or StudyPhase.Finished ? Started(state) : state);
        if (before is not null && await State.Get() is { } after && after.Phase.IsAtWork())
        {
            Telemetry.Started(span, before, after, by);
        }

        await Revive();

        StudyState Started(StudyState state)
        {
            // With no reminders, one that is running and has no loop was interrupted.
            var isInterrupted = state.Phase == StudyPhase.Running && !options.UsesReminders && _loop is null;
            var isResumed = isInterrupted || (state.Phase == StudyPhase.Finished && hasErrors);
            var isRecounted = hasErrors && state.Phase != StudyPhase.Running;
            var next = isRecounted ? state.ToBeCountedAgain() : state with { Phase = StudyPhase.Running };
            next = isResumed ? next.After(Now(DeedKind.Resumed, by), next.Phase) : next;
            next = next with { NeedsCheck = state.NeedsCheck || state.Issued > 0 };
            var isSameRun = state.Phase == StudyPhase.Running && !isInterrupted;
            return isSameRun ? next : Telemetry.WithNewRun(next, span, traceParent, by);
        }
    });

    public async Task<StudyStatus?> Status()
    {
        await State.Reread();
        return await StudyStatusReader.Read(Study);
    }

    public async Task<StudyStatus?> Watch()
    {
        if (options.UsesReminders)
        {
            // All else is in memory, so a watcher would not hear that the store is down.
            await store.TagOf(State.Key);
        }

        await Revive();
        await (_loop?.WaitFor(TimeSpan.FromMilliseconds(250)) ?? Task.CompletedTask);
        return await StudyStatusReader.Read(Study);
    }

    public Task<bool> Recheck() => _turns.Take(async () =>
    {
        if (await new FailoverRecovery(Study).Reopen(Remind))
        {
            // The reminder may have been lost too.
            await Remind();
        }

        return await Revive();
    });

    public async Task<string?> PlanJson() => await State.Get() is { HasPlan: true } state ? state.PlanJson : null;

    public Task<bool> Cancel(string by) => _turns.Take(async () =>
    {
        // A run whose silo has just died has a span to end.
        if (options.UsesReminders && _loop is null && await State.Get() is { Phase: StudyPhase.Running } orphan)
        {
            Telemetry.Open(orphan);
        }

        var state = await State.Update(
            stored => stored?.Phase is StudyPhase.Running or StudyPhase.Uploading or StudyPhase.Retrying
                ? stored.After(Now(DeedKind.Cancelled, by), StudyPhase.Cancelled)
                : stored,
            Purpose.Upkeep);
        if (state?.Phase == StudyPhase.Cancelled && _loop is not null)
        {
            await StopLoop();
            await Study.Report.Flush();
        }

        if (_loop is null)
        {
            await Telemetry.Close();
        }

        return state?.Phase == StudyPhase.Cancelled;
    });

    public Task Delete(string by) => _turns.Take(async () =>
    {
        if ((await State.Reread()).Tag is null)
        {
            return;
        }

        await State.Mend(new StudyState("", clock.GetUtcNow()) { Phase = StudyPhase.Deleting });
        var isKept = await State.Get() is { Phase: not StudyPhase.Deleting, Issued: > 0 } own && await Projects.Keep(store, Id, own);
        var phase = isKept ? StudyPhase.Retired : StudyPhase.Deleting;
        await SetPhase(state => state.Phase == phase ? state : state.After(Now(DeedKind.Deleted, by), phase), mayBeGone: true);
        await StopLoop();
        if (isKept)
        {
            await Study.Report.Flush();
        }

        await Revive();
    });

    public Task FreeIfRetired() => _turns.Take(async () =>
    {
        if ((await State.Reread()).Value is { Phase: StudyPhase.Retired } retired && !await Projects.Keep(store, Id, retired))
        {
            await SetPhase(state => state with { Phase = StudyPhase.Deleting }, mayBeGone: true);
        }

        await Revive();
    });

    public Task NoteVerdict(VerdictNote verdict) => _turns.Take(() =>
    {
        Telemetry.StopWaiting(verdict);
        return State.Update(state =>
            state?.Phase == StudyPhase.Finished && state.Verdict != verdict ? state with { Verdict = verdict } : state);
    });

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        // The store may have gone back to a copy in which there is work left.
        if (_loop is not { IsOver: false })
        {
            await new FailoverRecovery(Study).Reopen(Remind);
        }

        // Only long after its last use, since Start registers the reminder before it stores the phase.
        if (!await Revive() && status.CurrentTickTime - status.FirstTickTime > 5 * ReminderPeriod && await this.GetReminder(Reminder) is { } reminder)
        {
            await this.UnregisterReminder(reminder);
            await (await Revive() ? Remind() : Task.CompletedTask);
        }
    }

    public async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token)
    {
        await StopLoop();
        Telemetry.StopWaiting(verdict: null);
    }

    private Task StopLoop() => _loop?.Stop() ?? Task.CompletedTask;

    private Deed Now(DeedKind kind, string by) => new(kind, by, clock.GetUtcNow());

    private StudyState NewRecord(string planJson, Sweep sweep, StudyCard card, string by) => new(planJson, clock.GetUtcNow())
    {
        Card = card with { Owner = card.Owner ?? by },
        History = [Now(DeedKind.Submitted, by)],
        Facts = StudyFacts.Of(sweep),
    };

    private StudyState Woken(StudyState state, string by) => state.Phase switch
    {
        StudyPhase.Cancelled => state.After(Now(DeedKind.Resumed, by), StudyPhase.Uploading),
        StudyPhase.Retired => state.After(Now(DeedKind.Submitted, by), StudyPhase.Uploading),
        _ => state,
    };

    // A record that was lost no longer says which scenarios were started, so any may have been.
    private async Task StoreRecord(StudyState state, bool wasDamaged)
    {
        await StopLoop();
        // A failover may have taken the record and left outcomes that were not yet saved.
        var wasLost = wasDamaged || await store.TagOf(Tally.KeyOf(Id)) is not null || (await Study.Report.Reread()).Counted > 0;
        if (wasLost)
        {
            Study.Setbacks.Mends((wasDamaged ? DamageException.Damaged(State.Key) : DamageException.Missing(State.Key)).Message);
            state = state with { Issued = Study.SweepOf(state).ScenarioCount };
        }

        await State.Mend(state);
        await State.Update(stored => stored ?? state);
    }

    private async Task<bool> HasErrors()
    {
        try
        {
            return (await Study.Report.Reread()).Errors > 0;
        }
        catch (DamageException damage)
        {
            Study.Setbacks.Mends(damage.Message);
            return false;
        }
    }

    private async Task Remind()
    {
        try
        {
            await (options.UsesReminders ? this.RegisterOrUpdateReminder(Reminder, ReminderPeriod, ReminderPeriod) : Task.CompletedTask);
        }
        catch (Exception failure) when (!Transience.Passes(failure))
        {
            throw Store.Refusal(failure, "write");
        }
    }

    private async Task SetPhase(Func<StudyState, StudyState> change, bool mayBeGone = false)
    {
        await Remind();
        await State.Update(
            state => state is not null ? change(state) : mayBeGone ? null : throw new RefusedException($"Study {Id} has been deleted."),
            Purpose.Upkeep);
        Study.Setbacks.Forget();
    }

    // True when the study has work to do.
    private async Task<bool> Revive()
    {
        try
        {
            if (await State.Get() is not { } state || !state.CurrentPhase().IsAtWork())
            {
                return false;
            }

            _loop = _loop is { IsOver: false } ? _loop : new BackgroundLoop(stop => Work(state, stop), clock);
            return true;
        }
        catch (DamageException)
        {
            // Its status names the damage.
            return false;
        }
    }

    private async Task Work(StudyState state, CancellationToken stop)
    {
        Telemetry.Open(state);
        LogWorking(Id, state.Phase);
        var work = new StudyWork(Study);
        for (var hasWork = true; hasWork && !stop.IsCancellationRequested;)
        {
            try
            {
                hasWork = await work.Step(stop);
            }
            catch (Exception failure)
            {
                await Study.Setbacks.Absorb(failure, stop);
            }
        }

        await Telemetry.Close();
    }

    [LoggerMessage(LogLevel.Information, "Study {StudyId} is at work here: {Phase}")]
    private partial void LogWorking(string studyId, StudyPhase phase);
}
