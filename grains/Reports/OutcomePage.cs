using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Reports;

/// <summary>The outcomes of consecutive scenarios. Only those that the tally counts are current.</summary>
[GenerateSerializer]
[Immutable]
[Alias("outcome-page")]
internal sealed record OutcomePage([property: Id(0)] ScenarioOutcome?[] Outcomes) : IVersioned
{
    public const string Kind = "outcome-page";
    public const int Size = 128;

    [Id(1)]
    public int Format { get; init; } = StoredFormat.Version;

    /// <summary>What the study saw of each. Null up to format 4.</summary>
    [Id(2)]
    public Glimpse?[]? Glimpses { get; init; }

    public static Stored<OutcomePage> In(Store store, string studyId, int number) => store.Open<OutcomePage>(Kind, $"{studyId}/{number}");

    public static OutcomePage With(OutcomePage? page, IEnumerable<EndedScenario> ended)
    {
        ScenarioOutcome?[] outcomes = [.. page?.Outcomes ?? new ScenarioOutcome?[Size]];
        Glimpse?[] glimpses = [.. page?.Glimpses ?? new Glimpse?[Size]];
        foreach (var each in ended)
        {
            (outcomes[each.Scenario % Size], glimpses[each.Scenario % Size]) = (each.Outcome, each.Glimpse);
        }

        return new OutcomePage(outcomes) { Glimpses = glimpses };
    }

    public void ReadThrough()
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Outcomes.Length, Size);
        Array.ForEach(Outcomes, outcome => outcome?.ReadSummary());
    }
}
