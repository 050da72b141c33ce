using Orleans.Concurrency;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Reads stored periods for an export, without activating each scenario.</summary>
[Alias("result-reader")]
internal interface IResultReaderGrain : IGrainWithIntegerKey
{
    /// <summary>The same page of each scenario's periods. They must be of the run that was counted.</summary>
    [Alias("read-pages")]
    [ResponseTimeout(ObjectStore.LongestCall)]
    Task<(PeriodPage Page, bool IsLast)[]> ReadPages(CountedScenario[] scenarios, int number, bool[] withWeights);

    /// <summary>How many of these scenarios have ended for good, so that no study would run them again.</summary>
    [Alias("count-ended")]
    Task<int> CountEnded(string[] scenarioIds);
}

/// <summary>A scenario, and how it had ended when a study counted it. That is null if the count is damaged.</summary>
[GenerateSerializer]
[Immutable]
[Alias("counted-scenario")]
internal readonly record struct CountedScenario([property: Id(0)] string Id, [property: Id(1)] ScenarioOutcome? Outcome)
{
    public bool IsStill(ScenarioState stored) => Outcome?.IsStill(stored.Outcome) != false;
}

[GrainType("result-reader")]
[StatelessWorker]
[Reentrant]
internal sealed class ResultReaderGrain(IGrainContext context, Store store, PageReader pages) : IGrainBase, IResultReaderGrain
{
    public IGrainContext GrainContext => context;

    public async Task<(PeriodPage Page, bool IsLast)[]> ReadPages(CountedScenario[] scenarios, int number, bool[] withWeights)
    {
        var states = await Task.WhenAll(scenarios.Select(StateOf));
        var read = await Task.WhenAll(pages.Read(states, number, place => withWeights[place]));
        return [.. read.Zip(states, (page, scenario) => (page, number == scenario.State.FullPages))];

        async Task<(string Id, ScenarioState State)> StateOf(CountedScenario scenario) =>
            await ScenarioState.In(store, scenario.Id).Require() is var state && number <= state.FullPages && scenario.IsStill(state)
                ? (scenario.Id, state)
                : throw DamageException.Missing(ScenarioState.KeyOf(scenario.Id));
    }

    public async Task<int> CountEnded(string[] scenarioIds)
    {
        var states = await Task.WhenAll(scenarioIds.Select(id => ScenarioState.In(store, id).Reread()));
        return states.Count(found => found.Value?.Outcome is { ErrorInRun: null });
    }
}
