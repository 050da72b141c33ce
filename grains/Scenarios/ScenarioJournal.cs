using Orleans.Storage;
using Portfolio.Core.Backtests;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>A scenario's periods so far, and their checkpoints in the store.</summary>
internal sealed class ScenarioJournal(Store store, string scenarioId, Stored<ScenarioState> state)
{
    private int _saved;

    /// <summary>Those in full pages have lost their weights, which only the store needs.</summary>
    public List<PeriodResult> Periods { get; } = [];

    public bool HasUnsaved => Periods.Count > _saved;

    public async Task Load()
    {
        if (await state.Get() is not { } checkpoint)
        {
            return;
        }

        for (var number = 0; number < checkpoint.FullPages; number++)
        {
            var page = await PeriodPage.In(store, scenarioId, number).Get() ?? throw new RefusedException($"Stored periods of scenario {scenarioId} are missing. Delete the study and run it again.");
            Periods.AddRange(page.Decode(withWeights: false));
        }

        Periods.AddRange(checkpoint.LastPage.Decode());
        _saved = Periods.Count;
    }

    /// <summary>Full pages go first, so that a checkpoint never refers to one that is not there.</summary>
    public async Task Save(IReadOnlyCollection<string> studies, ScenarioOutcome? outcome)
    {
        var fullPages = ScenarioState.FullPagesOf(Periods.Count);
        for (var number = ScenarioState.FullPagesOf(_saved); number < fullPages; number++)
        {
            var first = number * PeriodPage.Size;
            var page = PeriodPage.Of(Periods.GetRange(first, PeriodPage.Size));
            await PeriodPage.In(store, scenarioId, number).Update(_ => page);
            for (var period = first; period < first + PeriodPage.Size; period++)
            {
                Periods[period] = Periods[period] with { Portfolio = null };
            }
        }

        var lastPage = PeriodPage.Of(Periods[(fullPages * PeriodPage.Size)..]);
        await state.Update(stored => (stored?.PeriodsDone ?? 0) == _saved
            ? new ScenarioState(stored?.Studies ?? [], Periods.Count, lastPage, outcome).WantedBy(studies)
            : throw new InconsistentStateException("Another activation has moved the checkpoint."));
        _saved = Periods.Count;
    }
}
