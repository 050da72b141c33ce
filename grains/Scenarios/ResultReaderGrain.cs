using Orleans.Concurrency;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Reads stored periods for an export, without activating each scenario.</summary>
[Alias("result-reader")]
internal interface IResultReaderGrain : IGrainWithIntegerKey
{
    /// <summary>One page of a scenario's periods, and whether it is the last. They must be of the run that was counted.</summary>
    [Alias("read-page")]
    Task<(PeriodPage Page, bool IsLast)> ReadPage(string scenarioId, int number, bool withWeights, ScenarioOutcome? counted);

    /// <summary>How many of these scenarios have ended for good, so that no study would run them again.</summary>
    [Alias("count-ended")]
    Task<int> CountEnded(string[] scenarioIds);
}

[GrainType("result-reader")]
[StatelessWorker]
[Reentrant]
internal sealed class ResultReaderGrain(IGrainContext context, Store store) : IGrainBase, IResultReaderGrain
{
    public IGrainContext GrainContext => context;

    public async Task<(PeriodPage Page, bool IsLast)> ReadPage(string scenarioId, int number, bool withWeights, ScenarioOutcome? counted)
    {
        var stored = ScenarioState.In(store, scenarioId);
        var state = await stored.Require();
        var page = number > state.FullPages || counted?.IsStill(state.Outcome) == false ? throw DamageException.Missing(stored.Key)
            : number < state.FullPages ? await PeriodPage.In(store, scenarioId, number).Require()
            : state.LastPage;
        return (withWeights ? page : page with { Weights = null }, number == state.FullPages);
    }

    public async Task<int> CountEnded(string[] scenarioIds)
    {
        var states = await Task.WhenAll(scenarioIds.Select(id => ScenarioState.In(store, id).Reread()));
        return states.Count(found => found.Value?.Outcome is { ErrorInRun: null });
    }
}
