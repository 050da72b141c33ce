using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Owns one scenario's checkpoint and at most one loop that advances it. The study says where it is placed.</summary>
[GrainType("scenario")]
[Reentrant]
[RandomPlacement]
internal sealed class ScenarioGrain(Store store, ScenarioRunner runner, ILocalSiloDetails silo) : Grain, IScenarioGrain
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(500);

    /// <summary>How long the work goes on after the last study has asked for it.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(4);

    private readonly HashSet<string> _studies = [];
    private ScenarioJournal? _journal;
    private BackgroundLoop? _loop;

    private Stored<ScenarioState> State => field ??= ScenarioState.In(store, Id);

    private string Id => this.GetPrimaryKeyString();

    public async Task<ScenarioProgress> Advance(ScenarioOrder order)
    {
        RefusedException.UnlessSameEngine(order.EngineVersion, "The study");
        _studies.Add(order.StudyId);
        if (OutcomeFor(order, await State.Get()) is null)
        {
            await (_loop = _loop is { IsOver: false } ? _loop : StartLoop(order)).WaitFor(LongestWait, thenStopAfter: Lease);
        }

        var state = await State.Update(stored => stored?.WantedBy(_studies));
        var outcome = OutcomeFor(order, state);
        if (outcome is not null)
        {
            // A sweep has far more scenarios than a silo has memory for.
            DeactivateOnIdle();
        }

        return new ScenarioProgress(Math.Max(_journal?.Periods.Count ?? 0, state?.PeriodsDone ?? 0), silo.SiloAddress, outcome);
    }

    public async Task MoveTo(SiloAddress silo)
    {
        await StopLoop();
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        MigrateOnIdle();
    }

    public async Task Release(string studyId)
    {
        _studies.Remove(studyId);
        await StopLoop();
        var state = await State.Get();
        if (state is not null && _studies.Count == 0 && state.Studies.All(id => id == studyId))
        {
            await Erase(state);
        }
        else
        {
            await State.Update(stored => stored is null ? null : (stored with { Studies = [.. stored.Studies.Where(id => id != studyId)] }).WantedBy(_studies));
        }

        DeactivateOnIdle();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) => StopLoop();

    // An unexpected error stands only for the run that met it.
    private static ScenarioOutcome? OutcomeFor(ScenarioOrder order, ScenarioState? state) =>
        state?.Outcome is { } outcome && (outcome.ErrorInRun ?? order.RunId) == order.RunId ? outcome : null;

    private BackgroundLoop StartLoop(ScenarioOrder order)
    {
        var journal = _journal = new ScenarioJournal(store, Id, State);
        return new BackgroundLoop(stop => runner.Run(Id, order, journal, _studies, stop));
    }

    private Task StopLoop() => _loop?.Stop() ?? Task.CompletedTask;

    // The checkpoint is emptied first, so that it never refers to a page that is gone.
    private async Task Erase(ScenarioState state)
    {
        if (state.FullPages > 0)
        {
            await State.Update(_ => new ScenarioState(state.Studies, 0, PeriodPage.Of([]), null));
        }

        for (var number = 0; await PeriodPage.In(store, Id, number).Get() is not null; number++)
        {
            await PeriodPage.In(store, Id, number).Update(_ => null);
        }

        await State.Update(_ => null);
    }
}
