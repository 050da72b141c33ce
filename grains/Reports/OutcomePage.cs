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

    public static Stored<OutcomePage> In(Store store, string studyId, int number) => store.Open<OutcomePage>(Kind, $"{studyId}/{number}");

    public static OutcomePage With(OutcomePage? page, IEnumerable<EndedScenario> ended)
    {
        ScenarioOutcome?[] outcomes = [.. page?.Outcomes ?? new ScenarioOutcome?[Size]];
        foreach (var (scenario, outcome) in ended)
        {
            outcomes[scenario % Size] = outcome;
        }

        return new OutcomePage(outcomes);
    }

    public void ReadThrough()
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Outcomes.Length, Size);
        Array.ForEach(Outcomes, outcome => outcome?.ReadSummary());
    }
}
