using System.Globalization;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.DataSets;
using Portfolio.Grains.Records;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>Lets go of all that a study holds. Its own record goes last, so a deletion that is cut short can be found and finished.</summary>
internal sealed class StudyDeletion(StudyParts study)
{
    private const int ReleasesAtOnce = 128;

    /// <summary>Between two records of progress.</summary>
    private const int Block = 4 * OutcomePage.Size;

    public async Task Step(StudyState state, CancellationToken stop)
    {
        // A pass whose silo died has left its crews at work.
        await Task.WhenAll(study.Roster.Living.Select(silo => ICrewGrain.Of(study.Grains, study.Id, silo).Stop()));
        await study.Report.Clear();
        if (!state.HasPlan)
        {
            await SearchAndRelease(stop);
        }
        else if (state.Issued > 0)
        {
            await ReleaseLastBlock(study.SweepOf(state), state.Issued, stop);
            return;
        }
        else
        {
            await Task.WhenAll(study.SweepOf(state).Plan.DataHashes().Select(ReleaseData));
        }

        await ReleaseStrays(stop);
        await study.Objects.Run(stop);
        await study.Store.DropFormat1Catalog();
        await RecordWhoDeletedIt(state);
        await study.State.Update(stored => stored?.Phase == StudyPhase.Deleting ? null : stored);
    }

    // Written before the others are looked at, so that of two last deletions at once, one erases what both wrote.
    private async Task RecordWhoDeletedIt(StudyState state)
    {
        var deletions = Deletions.In(study.Store);
        await deletions.Mend(null);
        if (state.History?.LastOrDefault(deed => deed.Kind == DeedKind.Deleted) is { } deed)
        {
            await deletions.Update(known => Deletions.With(known, new(study.Id, state.Facts?.Name ?? "", deed)), Purpose.Upkeep);
        }

        foreach (var other in await study.Store.NamesUnder(StudyState.Kind))
        {
            if (await StudyState.In(study.Store, other).Reread() is { Tag: not null, Value: not { Phase: StudyPhase.Deleting } })
            {
                return;
            }
        }

        await deletions.Erase();
    }

    private async Task ReleaseLastBlock(Sweep sweep, int issued, CancellationToken stop)
    {
        var first = (issued - 1) / Block * Block;
        var mostPages = ScenarioState.FullPagesOf(sweep.Plan.PeriodCount);
        var scenarios = Enumerable.Range(first, issued - first);
        await Release(scenarios.Select(index => (sweep.ScenarioAt(index).StoredId, mostPages)).Distinct(), stop);
        await EraseOutcomes(scenarios.Select(index => index / OutcomePage.Size).Distinct());
        await study.State.Update(stored => stored?.Phase == StudyPhase.Deleting ? stored with { Issued = first } : stored, Purpose.Upkeep);
    }

    // With no plan, only the store can say what the study held.
    private async Task SearchAndRelease(CancellationToken stop)
    {
        var store = study.Store;
        var pages = (await store.NamesUnder(PeriodPage.Kind)).Select(name => name.Split('/')).ToLookup(name => name[0], name => Number(name[^1]));
        var held = new List<(string, int)>();
        foreach (var id in (await store.NamesUnder(ScenarioState.Kind)).Union(pages.Select(scenario => scenario.Key)))
        {
            stop.ThrowIfCancellationRequested();
            if ((await ScenarioState.In(store, id).Reread()).Value?.Studies.Contains(study.Id) != false)
            {
                held.Add((id, pages[id].DefaultIfEmpty(-1).Max() + 1));
            }
        }

        await Release(held, stop);
        await EraseOutcomes((await store.NamesUnder($"{OutcomePage.Kind}/{study.Id}")).Select(Number));
        foreach (var hash in await store.NamesUnder(DataSetState.Kind))
        {
            if ((await DataSetState.In(store, hash).Reread()).Value?.Studies.Contains(study.Id) != false)
            {
                await ReleaseData(hash);
            }
        }

        static int Number(string text) => int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : 0;
    }

    // A frozen silo may write checkpoints after their study's deletion. They are cheap to find once no other study is left.
    private async Task ReleaseStrays(CancellationToken stop)
    {
        var isLast = (await study.Store.NamesUnder(StudyState.Kind)).All(id => id == study.Id);
        foreach (var batch in (isLast ? await study.Store.NamesUnder(ScenarioState.Kind) : []).Chunk(ReleasesAtOnce))
        {
            stop.ThrowIfCancellationRequested();
            await Task.WhenAll(batch.Select(id => study.Grains.GetGrain<IScenarioGrain>(id).ReleaseIfAbandoned()));
        }
    }

    private async Task Release(IEnumerable<(string Id, int MostPages)> scenarios, CancellationToken stop)
    {
        foreach (var batch in scenarios.Chunk(ReleasesAtOnce))
        {
            stop.ThrowIfCancellationRequested();
            await Task.WhenAll(batch.Select(scenario => study.Grains.GetGrain<IScenarioGrain>(scenario.Id).Release(study.Id, scenario.MostPages)));
        }
    }

    private Task EraseOutcomes(IEnumerable<int> pages) => Task.WhenAll(pages.Select(number => OutcomePage.In(study.Store, study.Id, number).Erase()));

    private Task ReleaseData(string hash) => study.Grains.GetGrain<IDataSetGrain>(hash).Release(study.Id);
}
