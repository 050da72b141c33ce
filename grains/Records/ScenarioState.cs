using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Records;

/// <summary>A scenario's checkpoint. The last period's portfolio is all that the next one needs.</summary>
/// <param name="Studies">Those that want its results.</param>
/// <param name="PeriodsDone">How many periods it has run.</param>
/// <param name="LastPage">The latest periods. Full pages before them are stored apart, so a checkpoint stays small.</param>
/// <param name="Outcome">Null until it has ended.</param>
[GenerateSerializer]
[Immutable]
[Alias("scenario-state")]
internal sealed record ScenarioState(
    [property: Id(0)] string[] Studies, [property: Id(1)] int PeriodsDone, [property: Id(2)] PeriodPage LastPage, [property: Id(3)] ScenarioOutcome? Outcome) : IVersioned
{
    public const string Kind = StoredKeys.Scenarios;

    public static readonly ScenarioState Empty = new([], 0, PeriodPage.Of([]), null);

    [Id(4)]
    public int Format { get; init; } = StoredFormat.Version;

    /// <summary>After damage, <see cref="Studies"/> may lack some that want it.</summary>
    [Id(5)]
    public bool MayLackStudies { get; init; }

    /// <summary>Only while a suspect runs.</summary>
    [Id(6)]
    public Attempt? Attempt { get; init; }

    /// <summary>By number, the pages that are in the object store. Once it has ended, the last may be there in place of here.</summary>
    [Id(7)]
    public PackedPage?[]? Packed { get; init; }

    /// <summary>How long its periods took to solve. Those after a seal are left out.</summary>
    [Id(8)]
    public float Seconds { get; init; }

    public int FullPages => FullPagesOf(PeriodsDone);

    public static int FullPagesOf(int periods) => Math.Max(periods - 1, 0) / PeriodPage.Size;

    public static string KeyOf(string scenarioId) => StoredKeys.OfScenario(scenarioId);

    public static Stored<ScenarioState> In(Store store, string scenarioId) => new(store, KeyOf(scenarioId));

    /// <summary>Null when that page is not in a pack.</summary>
    public PackedPage? PackedAt(int number) => Packed?.ElementAtOrDefault(number);

    public void ReadThrough()
    {
        ArgumentNullException.ThrowIfNull(Studies);
        ArgumentOutOfRangeException.ThrowIfNotEqual((FullPages * PeriodPage.Size) + LastPage.Decode().Length, PeriodsDone);
        Outcome?.ReadSummary();
    }

    /// <summary>With no periods, and wanted by the same studies.</summary>
    public ScenarioState Emptied() => Empty with { Studies = Studies, MayLackStudies = MayLackStudies };

    public ScenarioState WantedBy(IEnumerable<string> studies) => studies.All(Studies.Contains) ? this : this with { Studies = [.. Studies.Union(studies)] };
}
