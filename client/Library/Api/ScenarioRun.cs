using Portfolio.Client.Studies;
using Portfolio.Core;
using Portfolio.Core.Markets;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client;

/// <summary>One configuration under one seed: a row of summary.csv, with its periods and weights.</summary>
public sealed class ScenarioRun
{
    private ScenarioRun(ScenarioResult result, Market market)
    {
        (Id, Configuration, Seed, Stress) = (result.Scenario.Id, result.Configuration + 1, result.Scenario.Seed, result.Stress?.Name);
        Backtest = new BacktestResult(market, result.Window, result.Periods, result.Summary, result.Failure);
    }

    /// <summary>As in the tables.</summary>
    public string Id { get; }

    /// <summary>From 1.</summary>
    public int Configuration { get; }

    /// <summary>Its seed.</summary>
    public long Seed { get; }

    /// <summary>Null for an unstressed one.</summary>
    public string? Stress { get; }

    /// <summary>All that it ran, up to any seal.</summary>
    public BacktestResult Backtest { get; }

    internal static async IAsyncEnumerable<ScenarioRun> AllOf(StudyHandle study)
    {
        var reader = await StudyReader.Open(study);
        await using var batches = reader.ReadAll(withWeights: true).GetAsyncEnumerator(study.Cancellation);
        // Otherwise a deletion meanwhile would look like damage.
        while (await StudyReader.Consistently([reader], NextBatch) is { } batch)
        {
            foreach (var run in batch)
            {
                yield return run;
            }
        }

        async Task<List<ScenarioRun>?> NextBatch()
        {
            if (!await batches.MoveNextAsync())
            {
                return null;
            }

            List<ScenarioRun> runs = [];
            foreach (var result in batches.Current)
            {
                runs.Add(new(result, await reader.MarketWith(result.Scenario.DataHash)));
            }

            return runs;
        }
    }
}
