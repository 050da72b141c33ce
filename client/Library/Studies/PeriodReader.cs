using Portfolio.Core.Backtests;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Studies;

/// <summary>Fetches the periods of ended scenarios, many in a call, since neighbours share an object in the store.</summary>
internal sealed class PeriodReader(StudyHandle handle, StudyOutline study, bool withWeights)
{
    private const int MostInACall = 64;
    private const int CallsAhead = 3;

    /// <summary>For the scenarios of one call, if they held every asset. Orleans' messages stop at 100 MB.</summary>
    private const long MostBytes = 32 << 20;

    private const int BytesAWeight = 10;
    private const int BytesAPeriod = 200;

    private readonly IResultReaderGrain _grain = handle.Connection.Grains.GetGrain<IResultReaderGrain>(0);

    public async IAsyncEnumerable<ScenarioResult[]> Read(IAsyncEnumerable<EndedScenario> ended)
    {
        var assets = study.DataByHash.Values.Max(data => data.AssetIds.Length);
        var mostBytesEach = study.Sweep.Plan.PeriodCount * (BytesAPeriod + ((long)BytesAWeight * assets));
        var ahead = new Queue<Task<ScenarioResult[]>>();
        await using var batches = ended.Chunk((int)Math.Clamp(MostBytes / mostBytesEach, 1, MostInACall)).GetAsyncEnumerator();
        do
        {
            while (ahead.Count <= CallsAhead && await batches.MoveNextAsync())
            {
                ahead.Enqueue(Read(batches.Current));
            }

            if (ahead.TryDequeue(out var batch))
            {
                yield return await batch;
            }
        }
        while (ahead.Count > 0);
    }

    private async Task<ScenarioResult[]> Read(EndedScenario[] batch)
    {
        var scenarios = Array.ConvertAll(batch, ended => study.Sweep.ScenarioAt(ended.Scenario));
        var counted = scenarios.Zip(batch, (scenario, ended) => new CountedScenario(scenario.StoredId, ended.Outcome));
        var unfinished = counted.DistinctBy(scenario => scenario.Id).ToArray();
        var periods = unfinished.ToDictionary(scenario => scenario.Id, _ => new List<PeriodResult>());
        for (var number = 0; unfinished.Length > 0; number++)
        {
            var pages = await handle.Call(() => _grain.ReadPages(unfinished, number, withWeights));
            foreach (var (scenario, (page, _)) in unfinished.Zip(pages))
            {
                periods[scenario.Id].AddRange(page.Decode());
            }

            unfinished = [.. unfinished.Where((_, each) => !pages[each].IsLast)];
        }

        handle.OnRead(batch.Length);
        return [.. batch.Zip(scenarios, (ended, scenario) => AsCounted(ended, scenario, periods[scenario.StoredId]))];
    }

    // Another study may have taken one that failed further.
    private ScenarioResult AsCounted(EndedScenario ended, Scenario scenario, List<PeriodResult> periods)
    {
        var outcome = ended.Outcome;
        var ran = outcome.Periods ?? (outcome.Summary is null ? periods.Count : study.Plan.PeriodCount);
        if (periods.Count < ran)
        {
            throw DamageException.Missing(StoredKeys.OfScenario(scenario.StoredId));
        }

        var (own, index) = study.Locate(ended.Scenario);
        var result = new ScenarioResult(own, index, scenario, outcome.ReadSummary(), outcome.Failure, periods[..ran]);
        return study.IsSealed ? result.CutToItsDates() : result;
    }
}
