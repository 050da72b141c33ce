namespace Portfolio.Grains.Contracts;

/// <summary>Gathers one study's outcomes and their totals, counting each once however often it is told of it.</summary>
[Alias("report")]
internal interface IReportGrain : IGrainWithStringKey
{
    /// <summary>Outcomes are saved about once a second. Those that a crash loses are unreported again, and come back from their scenarios.</summary>
    [Alias("record")]
    Task Record(EndedScenario[] ended);

    /// <summary>With the outcomes that are not saved yet.</summary>
    [Alias("tally")]
    Task<Tally> Tally();

    /// <summary>Saves every outcome so far. A count that is damaged starts again from nothing.</summary>
    [Alias("flush")]
    Task<Tally> Flush();

    /// <summary>Goes back to the store for the count, and throws if it is damaged there.</summary>
    [Alias("reread")]
    Task<Tally> Reread();

    /// <summary>The outcomes of a range of scenarios; null for each that this tally does not count.</summary>
    [Alias("read")]
    Task<ScenarioOutcome?[]> Read(int first, int count, Tally asOf);

    /// <summary>Forgets the count. The pages stay, to be written over or deleted.</summary>
    [Alias("clear")]
    Task Clear();
}

/// <summary>An outcome, by its scenario's number in a study.</summary>
[GenerateSerializer]
[Immutable]
[Alias("ended-scenario")]
internal readonly record struct EndedScenario([property: Id(0)] int Scenario, [property: Id(1)] ScenarioOutcome Outcome)
{
    [Id(2)]
    public Glimpse? Glimpse { get; init; }

    /// <summary>Its periods by status, up to any seal. Empty if it failed by then.</summary>
    public int[] Statuses() => Glimpse?.UnsealedStatuses ?? Outcome.ReadSummary()?.StatusCounts ?? [];
}
