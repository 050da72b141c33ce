namespace Portfolio.Grains.Contracts;

/// <summary>Reads stored periods for an export, without activating each scenario.</summary>
[Alias("result-reader")]
internal interface IResultReaderGrain : IGrainWithIntegerKey
{
    /// <summary>The same page of each scenario's periods. They must be of the run that was counted.</summary>
    [Alias("read-pages")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task<(PeriodPage Page, bool IsLast)[]> ReadPages(CountedScenario[] scenarios, int number, bool withWeights);

    /// <summary>How many of these scenarios have ended for good, so that no study would run them again.</summary>
    [Alias("count-ended")]
    Task<int> CountEnded(string[] scenarioIds);
}

/// <summary>A scenario, and how it had ended when a study counted it. That is null if the count is damaged.</summary>
[GenerateSerializer]
[Immutable]
[Alias("counted-scenario")]
internal readonly record struct CountedScenario([property: Id(0)] string Id, [property: Id(1)] ScenarioOutcome? Outcome)
{
    public bool IsStill(ScenarioOutcome? stored) => Outcome?.IsStill(stored) != false;
}
