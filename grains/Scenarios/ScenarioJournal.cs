using Orleans.Storage;
using Portfolio.Core.Backtests;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>A scenario's periods so far, and their checkpoints in the store.</summary>
/// <param name="store">For its pages.</param>
/// <param name="scenarioId">Whose.</param>
/// <param name="state">Its grain's.</param>
/// <param name="studies">Those that are asking for it now.</param>
internal sealed class ScenarioJournal(Store store, string scenarioId, Stored<ScenarioState> state, IReadOnlyCollection<string> studies)
{
    private int _saved;

    public string ScenarioId => scenarioId;

    /// <summary>Those in full pages have lost their weights, which only the store needs.</summary>
    public List<PeriodResult> Periods { get; } = [];

    public bool HasUnsaved => Periods.Count > _saved;

    /// <summary>Returns the attempt that was never closed, if there is one.</summary>
    public async Task<Attempt?> Load()
    {
        if (await state.Get() is not { } checkpoint)
        {
            return null;
        }

        for (var number = 0; number < checkpoint.FullPages; number++)
        {
            Periods.AddRange((await PeriodPage.In(store, scenarioId, number).Require()).Decode(withWeights: false));
        }

        Periods.AddRange(checkpoint.LastPage.Decode());
        _saved = Periods.Count;
        return checkpoint.Attempt;
    }

    public Task Open(Attempt attempt) => state.Update(stored => (stored ?? ScenarioState.Empty).WantedBy(studies) with { Attempt = attempt });

    public Task Close(bool isCutShort) => state.Update(
        stored => stored?.Attempt is null ? stored : stored with { Attempt = isCutShort ? stored.Attempt.Paused() : null }, Purpose.Upkeep);

    /// <summary>Full pages go first, so that a checkpoint never refers to one that is not there.</summary>
    public async Task Save(ScenarioOutcome? outcome, Attempt? goingOn)
    {
        var fullPages = ScenarioState.FullPagesOf(Periods.Count);
        for (var number = ScenarioState.FullPagesOf(_saved); number < fullPages; number++)
        {
            var first = number * PeriodPage.Size;
            await PeriodPage.In(store, scenarioId, number).Put(PeriodPage.Of(Periods.GetRange(first, PeriodPage.Size)));
            for (var period = first; period < first + PeriodPage.Size; period++)
            {
                Periods[period] = Periods[period] with { Portfolio = null };
            }
        }

        var lastPage = PeriodPage.Of(Periods[(fullPages * PeriodPage.Size)..]);
        var ending = outcome is null ? null : outcome with { Periods = Periods.Count };
        var checkpoint = new ScenarioState([], Periods.Count, lastPage, ending) { Attempt = goingOn };
        await state.Update(stored => (stored?.PeriodsDone ?? 0) == _saved
            ? checkpoint with { Studies = [.. (stored?.Studies ?? []).Union(studies)], MayLackStudies = stored?.MayLackStudies ?? false }
            : throw new InconsistentStateException("Another activation has moved the checkpoint."));
        _saved = Periods.Count;
    }
}
