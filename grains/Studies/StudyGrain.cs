using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Portfolio.Core.Studies;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Storage;
using Portfolio.Grains.Telemetry;

namespace Portfolio.Grains.Studies;

/// <summary>Whether a study goes on with no client attached. An embedded silo has no reminders, as it ends with its client.</summary>
internal sealed record StudyOptions(bool UsesReminders);

/// <summary>Owns a study's phase and at most one loop that works on it. A reminder or a watching client restarts the loop after a crash.</summary>
[GrainType("study")]
[Reentrant]
internal sealed partial class StudyGrain(Store store, ISiloRoster roster, StudyOptions options, TimeProvider clock, ILogger<StudyGrain> logger) : Grain, IStudyGrain, IRemindable
{
    public static readonly TimeSpan ReminderPeriod = TimeSpan.FromSeconds(2);

    private const string Reminder = "work";

    private readonly Flights _flights = new(roster);
    private Sweep? _sweep;
    private BackgroundLoop? _loop;

    private string Id => this.GetPrimaryKeyString();

    private Stored<StudyState> State => field ??= store.Open<StudyState>("study", Id);

    private Setbacks Setbacks => field ??= new Setbacks(Id, clock, logger);

    public async Task<bool> Create(string planJson)
    {
        var plan = RefusedException.Guard(() => StudyPlan.FromJson(planJson));
        RefusedException.UnlessSameEngine(plan.EngineVersion, "This client");
        var state = await State.Update(stored => stored ?? new StudyState(planJson, clock.GetUtcNow()));
        if (state!.Phase == StudyPhase.Deleting)
        {
            throw new RefusedException($"Study {Id} is being deleted. Let 'portfolio delete {Id}' finish, then run it again.");
        }

        await GrainFactory.GetGrain<ICatalogGrain>(0).Add(Id);
        return await GrainFactory.GetGrain<IDataSetGrain>(plan.DataHash).Claim(Id);
    }

    public async Task Start(string? traceParent)
    {
        var hasErrors = (await GrainFactory.GetGrain<IReportGrain>(Id).Tally()).Errors > 0;
        using var span = Signals.StartSpan("start study", traceParent)?.SetTag("portfolio.study", Id);
        await SetPhase(state => state.Phase is StudyPhase.Deleting or StudyPhase.Retrying || (state.Phase == StudyPhase.Finished && !hasErrors) ? state
            : hasErrors && state.Phase != StudyPhase.Running ? state with { Phase = StudyPhase.Retrying, Retries = state.Retries + 1, TraceParent = span?.Id }
            : state with { Phase = StudyPhase.Running, TraceParent = _loop is { IsOver: false } ? state.TraceParent : span?.Id ?? traceParent });
    }

    public async Task<StudyStatus?> Status()
    {
        if (await State.Get() is not { } state)
        {
            return null;
        }

        var (sweep, tally) = (SweepOf(state), await GrainFactory.GetGrain<IReportGrain>(Id).Tally());
        var underWay = _flights.All.Where(flight => !tally.Has(flight.Scenario)).Sum(flight => (double)flight.PeriodsDone) / sweep.Plan.PeriodCount;
        return new StudyStatus
        {
            Id = Id,
            Name = sweep.Plan.Name,
            Phase = state.Phase,
            Submitted = state.Submitted,
            Scenarios = sweep.ScenarioCount,
            Tally = tally,
            Progress = (tally.Counted + underWay) / sweep.ScenarioCount,
            InFlight = _flights.Loads.ToDictionary(load => load.Key.Endpoint + "@" + load.Key.Generation, load => load.Value),
            Problem = Setbacks.Problem,
            TraceId = ActivityContext.TryParse(state.TraceParent, null, out var context) ? context.TraceId.ToString() : null,
        };
    }

    public async Task<StudyStatus?> Watch()
    {
        await Revive();
        await (_loop?.WaitFor(TimeSpan.FromMilliseconds(250)) ?? Task.CompletedTask);
        return await Status();
    }

    public async Task<string?> PlanJson() => (await State.Get())?.PlanJson;

    public async Task Cancel()
    {
        await State.Update(state => state?.Phase is StudyPhase.Running or StudyPhase.Uploading ? state with { Phase = StudyPhase.Cancelled } : state);
        await StopLoop();
        await GrainFactory.GetGrain<IReportGrain>(Id).Flush();
    }

    public async Task Delete()
    {
        if (await State.Get() is { Phase: not StudyPhase.Deleting })
        {
            await SetPhase(state => state with { Phase = StudyPhase.Deleting });
            await StopLoop();
        }

        await Revive();
    }

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        // Only long after its last use, since Start registers the reminder before it stores the phase.
        if (!await Revive() && status.CurrentTickTime - status.FirstTickTime > 5 * ReminderPeriod && await this.GetReminder(Reminder) is { } reminder)
        {
            await this.UnregisterReminder(reminder);
            await (await Revive() ? Remind() : Task.CompletedTask);
        }
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => StopLoop();

    private Sweep SweepOf(StudyState state) => _sweep ??= RefusedException.Guard(() => new Sweep(StudyPlan.FromJson(state.PlanJson)));

    private Task StopLoop() => _loop?.Stop() ?? Task.CompletedTask;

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

    private async Task SetPhase(Func<StudyState, StudyState> change)
    {
        await Remind();
        await State.Update(state => change(state ?? throw new RefusedException($"Study {Id} has been deleted.")));
        Setbacks.Forget();
        await Revive();
    }

    // True when the study has work to do.
    private async Task<bool> Revive()
    {
        if (await State.Get() is not { Phase: StudyPhase.Running or StudyPhase.Retrying or StudyPhase.Deleting } state)
        {
            return false;
        }

        _loop = _loop is { IsOver: false } ? _loop : new BackgroundLoop(stop => Work(state, stop));
        return true;
    }

    private async Task Work(StudyState state, CancellationToken stop)
    {
        var work = new StudyWork(Id, SweepOf(state), State, GrainFactory, _flights, Setbacks);
        using var span = Signals.StartSpan("study", state.TraceParent)?.SetTag("portfolio.study", Id).SetTag("portfolio.study.name", _sweep!.Plan.Name).SetTag("portfolio.scenarios", _sweep.ScenarioCount);
        LogWorking(Id, state.Phase);
        for (var hasWork = true; hasWork && !stop.IsCancellationRequested;)
        {
            try
            {
                hasWork = await work.Step(stop);
            }
            catch (Exception failure)
            {
                await Setbacks.Absorb(failure, stop);
            }
        }

        LogStopped(Id);
    }

    [LoggerMessage(LogLevel.Information, "Study {StudyId} is at work here: {Phase}")]
    private partial void LogWorking(string studyId, StudyPhase phase);

    [LoggerMessage(LogLevel.Information, "Study {StudyId} is no longer at work here")]
    private partial void LogStopped(string studyId);
}
