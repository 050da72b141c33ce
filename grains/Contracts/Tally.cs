using Portfolio.Core.Backtests;
using Portfolio.Core.Storage;

namespace Portfolio.Grains.Contracts;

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

    public static string KeyOf(string studyId) => $"report/{studyId}";

    public bool Has(int scenario) => scenario < Frontier && Array.BinarySearch(Gaps, scenario) < 0;

    public IEnumerable<int> Uncounted(int total) => Gaps.Concat(Enumerable.Range(Frontier, total - Frontier));

    /// <summary>Leaves out those that it has already.</summary>
    public Tally With(IEnumerable<EndedScenario> ended)
    {
        var (added, byStatus) = (new HashSet<int>(), PeriodsByStatus.ToArray());
        var (frontier, failed, errors) = (Frontier, Failed, Errors);
        foreach (var (scenario, outcome) in ended.Where(each => !Has(each.Scenario) && added.Add(each.Scenario)))
        {
            frontier = Math.Max(frontier, scenario + 1);
            failed += outcome.Summary is null ? 1 : 0;
            errors += outcome.ErrorInRun is null ? 0 : 1;
            foreach (var (status, periods) in (outcome.ReadSummary()?.StatusCounts ?? []).Index())
            {
                byStatus[status] += periods;
            }
        }

        int[] gaps = [.. Uncounted(frontier).Where(scenario => !added.Contains(scenario))];
        return this with { Frontier = frontier, Gaps = gaps, Failed = failed, Errors = errors, PeriodsByStatus = byStatus };
    }
}
