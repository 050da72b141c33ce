using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Portfolio.Core.Storage;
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
    TimeProvider clock, ILogger<StudyGrain> logger) : IGrainBase, IStudyGrain, IRemindable
{
    public static readonly TimeSpan ReminderPeriod = TimeSpan.FromSeconds(2);

    private const string Reminder = "work";

    private readonly Turns _turns = new();
    private BackgroundLoop? _loop;

    public IGrainContext GrainContext => context;

    private string Id => this.GetPrimaryKeyString();

    private StudyParts Study => field ??= new StudyParts(Id, store, objects, grains, roster, new Setbacks(Id, clock, logger), clock);

    private Stored<StudyState> State => Study.State;

    public Task<Admission> Create(string planJson) => _turns.Take(async () =>
    {
        var plan = RefusedException.Guard(() => PlanCodec.Read(planJson));
        (Edition.Current with { EngineVersion = plan.EngineVersion }).RefuseUnlessCurrent("This client");
        var found = await State.Reread();
        if (found.Value?.Phase == StudyPhase.Deleting)
        {
            return Admission.BeingDeleted;
        }

        Study.Setbacks.ForgetMended();
        await (found.Value is null ? StoreRecord(planJson, found.IsDamaged) : Task.CompletedTask);
        await State.Update(state => state?.Phase == StudyPhase.Cancelled ? state with { Phase = StudyPhase.Uploading } : state, Purpose.Upkeep);
        await State.Update(state => state?.ResumedAs(plan), Purpose.Upkeep);
        var areStored = await Task.WhenAll(plan.DataHashes().Select(hash => grains.GetGrain<IDataSetGrain>(hash).Claim(Id)));
        return areStored.Contains(false) ? Admission.NeedsData : Admission.HasData;
    });

    public Task Start(string? traceParent) => _turns.Take(async () =>
    {
        var hasErrors = await HasErrors();
        using var span = Instruments.StartSpan("start study", traceParent)?.SetTag("portfolio.study", Id);
        await SetPhase(state => state.Phase is StudyPhase.Deleting or StudyPhase.Retrying or StudyPhase.Cancelled ? state : Started(state));
        await Revive();

        StudyState Started(StudyState state) =>
            (hasErrors && state.Phase != StudyPhase.Running ? state.ToBeCountedAgain() : state with { Phase = StudyPhase.Running }) with
            {
                TraceParent = _loop is { IsOver: false } ? state.TraceParent : span?.Id ?? traceParent,
                NeedsCheck = state.Issued > 0,
            };
    });

    public async Task<StudyStatus?> Status()
    {
        await State.Reread();
        return await StudyStatusReader.Read(Study);
    }

    public async Task<StudyStatus?> Watch()
    {
        await Revive();
        await (_loop?.WaitFor(TimeSpan.FromMilliseconds(250)) ?? Task.CompletedTask);
        return await StudyStatusReader.Read(Study);
    }

    public async Task<string?> PlanJson() => await State.Get() is { HasPlan: true } state ? state.PlanJson : null;

    public Task<bool> Cancel() => _turns.Take(async () =>
    {
        var state = await State.Update(
            stored => stored?.Phase is StudyPhase.Running or StudyPhase.Uploading or StudyPhase.Retrying ? stored with { Phase = StudyPhase.Cancelled } : stored,
            Purpose.Upkeep);
        if (state?.Phase == StudyPhase.Cancelled && _loop is not null)
        {
            await StopLoop();
            await Study.Report.Flush();
        }

        return state?.Phase == StudyPhase.Cancelled;
    });

    public Task Delete() => _turns.Take(async () =>
    {
        if ((await State.Reread()).Tag is null)
        {
            return;
        }

        await State.Mend(new StudyState("", clock.GetUtcNow()) { Phase = StudyPhase.Deleting });
        await SetPhase(state => state.Phase == StudyPhase.Deleting ? state : state with { Phase = StudyPhase.Deleting }, mayBeGone: true);
        await StopLoop();
        await Revive();
    });

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        // The store may have gone back to a copy in which there is work left.
        await (_loop is { IsOver: false } ? Task.CompletedTask : State.Reread());

        // Only long after its last use, since Start registers the reminder before it stores the phase.
        if (!await Revive() && status.CurrentTickTime - status.FirstTickTime > 5 * ReminderPeriod && await this.GetReminder(Reminder) is { } reminder)
        {
            await this.UnregisterReminder(reminder);
            await (await Revive() ? Remind() : Task.CompletedTask);
        }
    }

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token) => StopLoop();

    private Task StopLoop() => _loop?.Stop() ?? Task.CompletedTask;

    // A record that was lost no longer says which scenarios were started, so any may have been.
    private async Task StoreRecord(string planJson, bool wasDamaged)
    {
        await StopLoop();
        var state = new StudyState(planJson, clock.GetUtcNow());
        var wasLost = wasDamaged || await store.TagOf(Tally.KeyOf(Id)) is not null;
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
            if (await State.Get() is not { } state || !Study.PhaseOf(state).IsAtWork())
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
        var sweep = state.HasPlan ? Study.SweepOf(state) : null;
        using var span = Instruments.StartSpan("study", state.TraceParent)?.SetTag("portfolio.study", Id)
            .SetTag("portfolio.study.name", sweep?.Plan.Name).SetTag("portfolio.scenarios", sweep?.ScenarioCount);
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

        LogStopped(Id);
    }

    [LoggerMessage(LogLevel.Information, "Study {StudyId} is at work here: {Phase}")]
    private partial void LogWorking(string studyId, StudyPhase phase);

    [LoggerMessage(LogLevel.Information, "Study {StudyId} is no longer at work here")]
    private partial void LogStopped(string studyId);
}
