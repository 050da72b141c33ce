using Orleans.Concurrency;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

[GrainType("result-reader")]
[StatelessWorker]
[Reentrant]
internal sealed class ResultReaderGrain(IGrainContext context, Store store, PageReader pages) : IGrainBase, IResultReaderGrain
{
    public IGrainContext GrainContext => context;

    public async Task<(PeriodPage Page, bool IsLast)[]> ReadPages(CountedScenario[] scenarios, int number, bool withWeights)
    {
        var states = await Task.WhenAll(scenarios.Select(StateOf));
        var read = await Task.WhenAll(pages.Read(states, number, withWeights));
        return [.. read.Zip(states, (page, scenario) => (page, number == scenario.State.FullPages))];

        async Task<(string Id, ScenarioState State)> StateOf(CountedScenario scenario) =>
            await ScenarioState.In(store, scenario.Id).Require() is var state
            && number <= state.FullPages && scenario.IsStill(state.Outcome)
                ? (scenario.Id, state)
                : throw DamageException.Missing(ScenarioState.KeyOf(scenario.Id));
    }

    public async Task<int> CountEnded(string[] scenarioIds)
    {
        var states = await Task.WhenAll(scenarioIds.Select(id => ScenarioState.In(store, id).Reread()));
        return states.Count(found => found.Value?.Outcome is { ErrorInRun: null });
    }
}
