using Portfolio.Core.Backtests;
using Portfolio.Core.Storage;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Reports;

/// <summary>Which scenarios are counted, and their totals. Scenarios start in order, so its size depends only on how many run at once.</summary>
[GenerateSerializer]
[Immutable]
[Alias("tally")]
internal sealed record Tally : IVersioned
{
    public static readonly Tally Empty = new();

    [Id(0)]
    public int Format { get; init; } = StoredFormat.Version;

    /// <summary>No scenario from this number on is counted.</summary>
    [Id(1)]
    public int Frontier { get; init; }

    /// <summary>The scenarios before the frontier that are not counted.</summary>
    [Id(2)]
    public int[] Gaps { get; init; } = [];

    [Id(3)]
    public int Failed { get; init; }

    /// <summary>How many of the failures were unexpected errors, which running the study again retries.</summary>
    [Id(4)]
    public int Errors { get; init; }

    /// <summary>The periods of completed scenarios, in the order of <see cref="BacktestSummary.Statuses"/>.</summary>
    [Id(5)]
    public long[] PeriodsByStatus { get; init; } = new long[BacktestSummary.Statuses.Count];

    /// <summary>Completed or failed.</summary>
    public int Counted => Frontier - Gaps.Length;

    public static Stored<Tally> In(Store store, string studyId) => store.Open<Tally>("report", studyId);

    public bool Has(int scenario) => scenario < Frontier && Array.BinarySearch(Gaps, scenario) < 0;

    public IEnumerable<int> Uncounted(int total) => Gaps.Concat(Enumerable.Range(Frontier, total - Frontier));

    public Tally With(int scenario, ScenarioOutcome outcome) => Has(scenario) ? this : this with
    {
        Frontier = Math.Max(Frontier, scenario + 1),
        Gaps = [.. Gaps.Where(gap => gap != scenario), .. Enumerable.Range(Frontier, Math.Max(0, scenario - Frontier))],
        Failed = Failed + (outcome.Summary is null ? 1 : 0),
        Errors = Errors + (outcome.ErrorInRun is null ? 0 : 1),
        PeriodsByStatus = outcome.Summary is null ? PeriodsByStatus : [.. PeriodsByStatus.Zip(ResultCodec.ReadSummary(outcome.Summary).StatusCounts, (sum, count) => sum + count)],
    };
}
