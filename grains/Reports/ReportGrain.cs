using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Core.Storage;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Reports;

/// <summary>The outcomes of consecutive scenarios.</summary>
[GenerateSerializer]
[Immutable]
[Alias("outcome-page")]
internal sealed record OutcomePage([property: Id(0)] ScenarioOutcome?[] Outcomes) : IVersioned
{
    public const int Size = 128;

    [Id(1)]
    public int Format { get; init; } = StoredFormat.Version;
}

[GrainType("report")]
internal sealed class ReportGrain(Store store, TimeProvider clock) : Grain, IReportGrain
{
    private const int PagesClearedInOneCall = 32;

    private static readonly TimeSpan FlushInterval = TimeSpan.FromSeconds(1);

    private readonly SortedDictionary<int, ScenarioOutcome> _unsaved = [];
    private long _lastFlush = clock.GetTimestamp();

    private Stored<Tally> Saved => field ??= store.Open<Tally>("report", this.GetPrimaryKeyString());

    public async Task Record(int scenario, ScenarioOutcome outcome)
    {
        if (await Saved.Get() is not { } saved || !saved.Has(scenario))
        {
            _unsaved[scenario] = outcome;
        }

        if (clock.GetElapsedTime(_lastFlush) >= FlushInterval || _unsaved.Count >= 4 * OutcomePage.Size)
        {
            await Flush();
        }
    }

    public async Task<Tally> Tally() => WithUnsaved(await Saved.Get());

    // Pages first: the tally is what counts, and it must never count an outcome that is not there.
    public async Task<Tally> Flush()
    {
        foreach (var group in _unsaved.GroupBy(pair => pair.Key / OutcomePage.Size))
        {
            await Page(group.Key).Update(stored =>
            {
                ScenarioOutcome?[] outcomes = [.. stored?.Outcomes ?? new ScenarioOutcome?[OutcomePage.Size]];
                group.ToList().ForEach(pair => outcomes[pair.Key % OutcomePage.Size] = pair.Value);
                return new OutcomePage(outcomes);
            });
        }

        var saved = await Saved.Update(stored => _unsaved.Count == 0 ? stored : WithUnsaved(stored));
        _unsaved.Clear();
        _lastFlush = clock.GetTimestamp();
        return saved ?? Reports.Tally.Empty;
    }

    public async Task<ScenarioOutcome?[]> Read(int first, int count)
    {
        var (saved, outcomes) = (await Saved.Get() ?? Reports.Tally.Empty, new ScenarioOutcome?[count]);
        foreach (var group in Enumerable.Range(first, count).GroupBy(scenario => scenario / OutcomePage.Size))
        {
            var page = group.Any(saved.Has) ? await Page(group.Key).Get() : null;
            foreach (var scenario in group)
            {
                outcomes[scenario - first] = saved.Has(scenario) ? page?.Outcomes[scenario % OutcomePage.Size] : _unsaved.GetValueOrDefault(scenario);
            }
        }

        return outcomes;
    }

    public async Task<ConfigurationScore[]> Score(ConfigurationRange range) =>
        [.. (await SeedsOf(range)).Select(seeds => new ConfigurationScore(seeds.Summaries.Average(summary => summary?.Net.ExcessReturn), seeds.Failed))];

    public async Task<byte[]> Aggregate(ConfigurationRange range, int? best, int comparisons)
    {
        double?[] bestReturns = best is null ? [] : [.. (await SeedsOf(range with { First = best.Value, Count = 1 })).Single().Summaries.Select(summary => summary?.Net.ExcessReturn)];
        return StatisticsCodec.Write([.. (await SeedsOf(range)).Select(seeds => SeedStatistics.Of(seeds.Summaries, seeds.Failed, bestReturns, comparisons))]);
    }

    // The frontier falls as pages go, so a clearing that is cut short can go on.
    public async Task<bool> Clear()
    {
        _unsaved.Clear();
        var frontier = (await Saved.Get())?.Frontier ?? 0;
        var lastPage = (frontier / OutcomePage.Size) + 4;
        var kept = Math.Max(0, lastPage - PagesClearedInOneCall);
        await Task.WhenAll(Enumerable.Range(kept, lastPage + 1 - kept).Select(number => Page(number).Update(_ => null)));
        await Saved.Update(_ => kept == 0 ? null : new Tally { Frontier = kept * OutcomePage.Size });
        return kept == 0;
    }

    private async Task<IEnumerable<(BacktestSummary?[] Summaries, int Failed)>> SeedsOf(ConfigurationRange range)
    {
        var first = range.First * range.Seeds;
        var outcomes = (await Read(first, range.Count * range.Seeds)).Select((outcome, offset) => range.AsOf.Has(first + offset) ? outcome : null);
        return outcomes.Chunk(range.Seeds).Select(seeds => (
            Array.ConvertAll(seeds, outcome => outcome?.Summary is { } bytes ? ResultCodec.ReadSummary(bytes) : null), seeds.Count(outcome => outcome is { Summary: null })));
    }

    private Stored<OutcomePage> Page(int number) => store.Open<OutcomePage>("outcome-page", $"{this.GetPrimaryKeyString()}/{number}");

    private Tally WithUnsaved(Tally? saved) => _unsaved.Aggregate(saved ?? Reports.Tally.Empty, (tally, pair) => tally.With(pair.Key, pair.Value));
}
