using Orleans.Concurrency;
using Orleans.Placement;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

[GrainType("result-check")]
[Reentrant]
[RandomPlacement]
internal sealed class ResultCheckGrain(IGrainContext context, Store store, PageReader pages) : IGrainBase, IResultCheckGrain
{
    public IGrainContext GrainContext => context;

    public async Task<string?[]> DamageIn(string studyId, CountedScenario[] scenarios, string? epoch)
    {
        if (await store.Epoch() != epoch)
        {
            throw new OutageException("The silos do not yet agree on which Redis is the primary.");
        }

        var found = await Task.WhenAll(scenarios.Select(scenario => ScenarioState.In(store, scenario.Id).Reread()));
        var states = scenarios.Zip(found, (scenario, state) => (scenario.Id, state.Value ?? ScenarioState.Empty));
        var inPages = await pages.DamageIn([.. states]);
        return [.. scenarios.Select((scenario, place) => (inPages[place] ?? InCheckpoint(scenario, found[place]))?.Message)];

        DamageException? InCheckpoint(CountedScenario scenario, Found<ScenarioState> state) =>
            state.IsDamaged ? DamageException.Damaged(ScenarioState.KeyOf(scenario.Id))
            : state.Value is { Outcome: not null } ended && ended.Studies.Contains(studyId) && scenario.IsStill(ended.Outcome) ? null
            : DamageException.Missing(ScenarioState.KeyOf(scenario.Id));
    }
}
