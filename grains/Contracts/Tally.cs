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

    /// <summary>In a study with a seal, this and the statuses are of what ends by then.</summary>
    [Id(3)]
    public int Failed { get; init; }

    /// <summary>How many of the failures were unexpected errors, which running the study again retries.</summary>
    [Id(4)]
    public int Errors { get; init; }

    /// <summary>The periods of completed scenarios, in the order of <see cref="BacktestSummary.Statuses"/>.</summary>
    [Id(5)]
    public long[] PeriodsByStatus { get; init; } = new long[BacktestSummary.Statuses.Count];

    /// <summary>Null in a count that format 4 or an earlier one began.</summary>
    [Id(6)]
    public Standing? Standing { get; init; }

    /// <summary>How many took no solving, since another study or another seed had their result.</summary>
    [Id(7)]
    public int Reused { get; init; }

    /// <summary>Completed or failed.</summary>
    public int Counted => Frontier - Gaps.Length;

    public static string KeyOf(string studyId) => $"report/{studyId}";

    public bool Has(int scenario) => scenario < Frontier && Array.BinarySearch(Gaps, scenario) < 0;

    public IEnumerable<int> Uncounted(int total) => Gaps.Concat(Enumerable.Range(Frontier, total - Frontier));

    /// <summary>With these marked as counted, and its totals as they were.</summary>
    public Tally Covering(IReadOnlySet<int> scenarios)
    {
        var frontier = Math.Max(Frontier, scenarios.DefaultIfEmpty(-1).Max() + 1);
        return this with { Frontier = frontier, Gaps = [.. Uncounted(frontier).Where(scenario => !scenarios.Contains(scenario))] };
    }

    /// <summary>Leaves out those that it has already.</summary>
    public Tally With(IEnumerable<EndedScenario> ended)
    {
        var (added, byStatus) = (new HashSet<int>(), PeriodsByStatus.ToArray());
        var (failed, errors) = (Failed, Errors);
        var counted = ended.Where(each => !Has(each.Scenario) && added.Add(each.Scenario)).ToList();
        foreach (var each in counted)
        {
            var statuses = each.Statuses();
            failed += statuses is [] ? 1 : 0;
            errors += each.Outcome.ErrorInRun is null ? 0 : 1;
            foreach (var (status, periods) in statuses.Index())
            {
                byStatus[status] += periods;
            }
        }

        return Covering(added) with
        {
            Failed = failed,
            Errors = errors,
            Reused = Reused + counted.Count(each => each.Glimpse?.IsReused == true),
            PeriodsByStatus = byStatus,
            Standing = (Counted == 0 ? Standing.Empty : Standing)?.With(counted.Select(each => each.Glimpse)),
        };
    }
}
