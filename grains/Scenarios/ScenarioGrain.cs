using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Owns one scenario's checkpoint and at most one loop that advances it. The study says where it is placed.</summary>
/// <remarks>Reentrant only while it waits for the loop. All else takes turns, so no study is answered from results that are being erased.</remarks>
[GrainType("scenario")]
[Reentrant]
[RandomPlacement]
internal sealed class ScenarioGrain(
    IGrainContext context, Store store, PageReader pages, Packer packer, ScenarioSupervisor supervisor, StudyIndex studies,
    ILocalSiloDetails here, TimeProvider clock) : IGrainBase, IScenarioGrain
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromMilliseconds(500);

    /// <summary>More than a pack stays open, so that one call sees it written.</summary>
    private static readonly TimeSpan LongestWaitForPack = TimeSpan.FromSeconds(2);

    /// <summary>How long the work goes on after the last study has asked for it.</summary>
    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(4);

    private readonly Turns _turns = new();
    private readonly HashSet<string> _asking = [];
    private readonly Dictionary<string, DateTimeOffset> _leaseEnds = [];
    private ScenarioJournal? _journal;
    private BackgroundLoop? _loop;
    private string? _damage;
    private bool _hasLooked;

    public IGrainContext GrainContext => context;

    private Stored<ScenarioState> State => field ??= ScenarioState.In(store, Id);

    private string Id => this.GetPrimaryKeyString();

    public async Task<ScenarioProgress> Advance(ScenarioOrder order)
    {
        (Edition.Current with { EngineVersion = order.EngineVersion }).RefuseUnlessCurrent("The study");
        if (await _turns.Take(() => LoopFor(order)) is { } loop)
        {
            await (_journal?.Packing is { IsCompleted: false } packing
                ? loop.WaitFor(LongestWait, thenStopAfter: Lease, orUntil: packing)
                : loop.WaitFor(LongestWaitForPack, thenStopAfter: Lease));
        }

        return await _turns.Take(() => Answer(order));
    }

    public Task Withdraw(string studyId) => _turns.Take(async () =>
    {
        _leaseEnds.Remove(studyId);
        var onlyWaitsForItsPack = _journal?.Packing.IsCompleted == true;
        if (!onlyWaitsForItsPack && _leaseEnds.Values.All(end => end < clock.GetUtcNow()))
        {
            await StopLoop();
        }
    });

    public async Task MoveTo(SiloAddress silo)
    {
        if (!silo.Equals(here.SiloAddress))
        {
            await StopLoop();
            RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
            this.MigrateOnIdle();
        }
    }

    public Task ReportLoss(string studyId) => _turns.Take(async () =>
    {
        await Mend();
        await State.Update(stored => (stored ?? ScenarioState.Empty).WantedBy([studyId]) with { MayLackStudies = true });
    });

    public Task Release(string studyId, int mostPages) => _turns.Take(async () =>
    {
        _asking.Remove(studyId);
        await StopLoop();
        var state = (await State.Reread()).Value;
        string[] others = [.. (state?.Studies ?? []).Where(id => id != studyId).Union(_asking)];
        others = others.Length == 0 && state?.MayLackStudies == true ? await studies.Wanting(Id) : others;
        if (others.Length == 0)
        {
            await Erase(studyId, mostPages);
        }
        else if (state is not null)
        {
            await State.Update(_ => state with { Studies = others }, Purpose.Upkeep);
        }

        this.DeactivateOnIdle();
    });

    public Task ReleaseIfAbandoned() => _turns.Take(async () =>
    {
        if (_asking.Count == 0 && (await State.Reread()).Value is { Studies: [var first, ..], MayLackStudies: false } state
            && !(await Task.WhenAll(state.Studies.Select(studies.Has))).Contains(true))
        {
            await Erase(first, state.FullPages);
            this.DeactivateOnIdle();
        }
    });

    public Task OnDeactivateAsync(DeactivationReason reason, CancellationToken token) => StopLoop();

    // An unexpected error stands only for the run that met it.
    private static ScenarioOutcome? OutcomeFor(ScenarioOrder order, ScenarioState? state) =>
        state?.Outcome is { } outcome && (outcome.ErrorInRun ?? order.RunId) == order.RunId ? outcome : null;

    // Null when the scenario has ended.
    private async Task<BackgroundLoop?> LoopFor(ScenarioOrder order)
    {
        _asking.Add(order.StudyId);
        _leaseEnds[order.StudyId] = clock.GetUtcNow() + Lease;
        if (_loop is { IsOver: false } or { HasUntoldFailure: true })
        {
            ChargeToTheMoreUrgent(order);
            return _loop;
        }

        if (order.IsNew && !_hasLooked)
        {
            State.AssumeAbsent();
        }
        else
        {
            await Mend();
        }

        _hasLooked = true;
        if (OutcomeFor(order, await State.Get()) is not null)
        {
            return null;
        }

        var journal = _journal = new ScenarioJournal(store, packer, order.StudyId, Id, State, _asking);
        journal.Claimant = new(order.StudyId, order.Priority);
        return _loop = new BackgroundLoop(stop => supervisor.Run(order, journal, stop), clock);
    }

    private void ChargeToTheMoreUrgent(ScenarioOrder order)
    {
        var current = _journal?.Claimant;
        if (current?.StudyId == order.StudyId || order.Priority.Weight() > current?.Priority.Weight())
        {
            _journal!.Claimant = new(order.StudyId, order.Priority);
        }
    }

    // A study hears of an outcome only once the store says that the study wants it.
    private async Task<ScenarioProgress> Answer(ScenarioOrder order)
    {
        var state = await State.Update(stored => stored?.WantedBy(_asking));
        var outcome = _asking.Contains(order.StudyId) ? OutcomeFor(order, state) : null;
        if (outcome is not null)
        {
            // A sweep has far more scenarios than a silo has memory for.
            this.DeactivateOnIdle();
        }

        var periodsDone = Math.Max(_journal?.Periods.Count ?? 0, state?.PeriodsDone ?? 0);
        var running = _loop is { IsOver: false } ? _journal : null;
        return new ScenarioProgress(periodsDone, outcome)
        {
            Damage = _damage,
            IsPacking = running?.Packing.IsCompleted == true,
            Problem = running?.Problem,
            Glimpse = outcome is null ? null : await Glimpse(order, state!),
            Seconds = state?.Seconds ?? 0,
            IsReused = state?.Studies is [var first, ..] && first != order.StudyId,
        };
    }

    private async Task<Glimpse?> Glimpse(ScenarioOrder order, ScenarioState state)
    {
        if (order.Viewpoint is not { } viewpoint)
        {
            return null;
        }

        var isInMemory = _journal is { HasUnsaved: false } && _journal.Periods.Count == state.PeriodsDone;
        return viewpoint.On(isInMemory ? _journal!.Periods : await pages.Figures(Id, state), Baseline.With(order.Settings));
    }

    // Forgets all periods if any is damaged.
    private async Task Mend()
    {
        var found = await State.Reread();
        if (await State.Mend(ScenarioState.Empty.WantedBy(_asking) with { MayLackStudies = true }))
        {
            _damage = DamageException.Damaged(State.Key).Message;
        }

        if (found.Value is { } state && await pages.DamageIn((Id, state)) is [{ } damage])
        {
            _damage = damage.Message;
            await State.Update(stored => stored?.Emptied(), Purpose.Upkeep);
        }
    }

    private Task StopLoop() => _loop?.Stop() ?? Task.CompletedTask;

    private async Task Erase(string studyId, int mostPages)
    {
        var keys = Enumerable.Range(0, mostPages).Select(number => PeriodPage.KeyOf(Id, number)).ToList();
        var tags = await Task.WhenAll(keys.Select(store.TagOf));
        var emptied = ScenarioState.Empty.WantedBy([studyId]);
        await State.Mend(emptied);
        if (tags.Any(tag => tag is not null))
        {
            // The checkpoint goes first, so that it never refers to a page that is gone. The tags spare pages written since.
            await State.Update(_ => emptied with { }, Purpose.Upkeep);
            await Task.WhenAll(keys.Zip(tags, store.Delete));
        }

        await State.Update(_ => null);
        _journal = null;
    }
}
