using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Grains.Contracts;

/// <summary>Aggregates one study's scenarios, counting each once however often it is told of it.</summary>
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

    /// <summary>What each of a range of configurations is ranked by.</summary>
    [Alias("score")]
    Task<ConfigurationScore[]> Score(ConfigurationRange range);

    /// <summary>Their statistics over seeds, encoded.</summary>
    /// <param name="range">Which.</param>
    /// <param name="best">The configuration to compare them with, if any.</param>
    /// <param name="comparisons">How many are compared with it in all.</param>
    [Alias("aggregate")]
    Task<byte[]> Aggregate(ConfigurationRange range, int? best, int comparisons);

    /// <summary>Forgets the count. The pages stay, to be written over or deleted.</summary>
    [Alias("clear")]
    Task Clear();
}

/// <summary>An outcome, by its scenario's number in a study.</summary>
[GenerateSerializer]
[Immutable]
[Alias("ended-scenario")]
internal readonly record struct EndedScenario([property: Id(0)] int Scenario, [property: Id(1)] ScenarioOutcome Outcome);

/// <summary>Consecutive configurations, as they stood at one moment, so that all parts of an export agree while a study runs.</summary>
[GenerateSerializer]
[Immutable]
[Alias("configuration-range")]
internal sealed record ConfigurationRange(
    [property: Id(0)] int First, [property: Id(1)] int Count, [property: Id(2)] int Seeds, [property: Id(3)] Tally AsOf)
{
    [Id(4)]
    public RankBy RankBy { get; init; }
}

/// <param name="Mean">Of the ranking's metric over the completed seeds; null when none has it.</param>
/// <param name="Failed">How many seeds failed.</param>
/// <param name="Completed">How many did not.</param>
[GenerateSerializer]
[Immutable]
[Alias("configuration-score")]
internal readonly record struct ConfigurationScore(
    [property: Id(0)] double? Mean, [property: Id(1)] int Failed, [property: Id(2)] int Completed)
{
    public static ConfigurationScore Of(BacktestSummary?[] seeds, int failed, RankBy rankBy) =>
        new(seeds.Average(summary => rankBy.In(summary)), failed, seeds.Count(summary => summary is not null));
}
