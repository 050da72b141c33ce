using Portfolio.Core.Verdicts;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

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

    public async IAsyncEnumerable<ScenarioResult> Read(IAsyncEnumerable<EndedScenario> ended)
    {
        var assets = study.DataSets.Values.Max(data => data.AssetIds.Length);
        var mostBytesEach = study.Sweep.Plan.PeriodCount * (BytesAPeriod + ((long)BytesAWeight * assets));
        var ahead = new Queue<Task<ScenarioResult[]>>();
        await using var batches = ended.Chunk((int)Math.Clamp(MostBytes / mostBytesEach, 1, MostInACall)).GetAsyncEnumerator();
        do
        {
            while (ahead.Count <= CallsAhead && await batches.MoveNextAsync())
            {
                ahead.Enqueue(Read(batches.Current));
            }

            foreach (var result in ahead.TryDequeue(out var batch) ? await batch : [])
            {
                yield return result;
            }
        }
        while (ahead.Count > 0);
    }

    private async Task<ScenarioResult[]> Read(EndedScenario[] batch)
    {
        var results = Array.ConvertAll(batch, WithNoPeriods);
        var unfinished = Enumerable.Range(0, batch.Length).ToArray();
        for (var number = 0; unfinished.Length > 0; number++)
        {
            var counted = Array.ConvertAll(unfinished, place => new CountedScenario(results[place].Scenario.Id, batch[place].Outcome));
            var pages = await handle.Call(() => _grain.ReadPages(counted, number, withWeights));
            foreach (var (place, (page, _)) in unfinished.Zip(pages))
            {
                results[place].Periods.AddRange(page.Decode());
            }

            unfinished = [.. unfinished.Where((_, each) => !pages[each].IsLast)];
        }

        return [.. results.Zip(batch, (result, ended) => AsCounted(result, ended.Outcome))];
    }

    private ScenarioResult WithNoPeriods(EndedScenario ended)
    {
        var (scenario, outcome) = (study.Sweep.ScenarioAt(ended.Scenario), ended.Outcome);
        return new ScenarioResult(study, ended.Scenario, scenario, outcome.ReadSummary(), outcome.Failure, []);
    }

    // Another study may have taken one that failed further.
    private ScenarioResult AsCounted(ScenarioResult result, ScenarioOutcome outcome)
    {
        var ran = outcome.Periods ?? (result.Summary is null ? result.Periods.Count : study.Sweep.Plan.PeriodCount);
        return result.Periods.Count >= ran
            ? result with { Periods = result.Periods[..ran] }
            : throw DamageException.Missing(ScenarioState.KeyOf(result.Scenario.Id));
    }
}
