using Portfolio.Core.Studies;

namespace Portfolio.Grains.Contracts;

/// <summary>A study's work on one silo. It calls the scenarios there, so that the study's own grain deals only in batches.</summary>
[Alias("crew")]
internal interface ICrewGrain : IGrainWithStringKey
{
    /// <summary>Works on these for a short while, or until it runs low, and reports. The work stops soon after the last call.</summary>
    [Alias("exchange")]
    Task<CrewReport> Exchange(CrewOrders orders);

    /// <summary>Returns when it has no call to a scenario under way, and will make none.</summary>
    [Alias("stop")]
    Task Stop();

    static string KeyOf(string studyId, SiloAddress silo) => $"{studyId}/{silo.ToParsableString()}";

    static ICrewGrain Of(IGrainFactory grains, string studyId, SiloAddress silo) => grains.GetGrain<ICrewGrain>(KeyOf(studyId, silo));
}

/// <summary>All that a silo is to have in hand, every time, so that any message may be lost or repeated.</summary>
/// <param name="StudyId">Whose.</param>
/// <param name="Pass">Differs for each pass over the study. What another pass left is dropped.</param>
/// <param name="Workers">The silo's.</param>
/// <param name="Scenarios">By number. One that is left out has been counted, or given to another silo.</param>
/// <param name="Suspects">Those of them that may have been running when a silo died.</param>
/// <param name="Arriving">Those of them that may be on another silo, and are to move here.</param>
[GenerateSerializer]
[Immutable]
[Alias("crew-orders")]
internal sealed record CrewOrders(
    [property: Id(0)] string StudyId,
    [property: Id(1)] long Pass,
    [property: Id(2)] int Workers,
    [property: Id(3)] int[] Scenarios,
    [property: Id(4)] int[] Suspects,
    [property: Id(5)] int[] Arriving)
{
    [Id(6)]
    public Priority Priority { get; init; }
}

/// <summary>Where the scenarios in a silo's hand stand.</summary>
/// <param name="Ended">Each is reported until the orders leave it out.</param>
/// <param name="Waiting">Not started, in order.</param>
/// <param name="Solving">Those that need a worker.</param>
/// <param name="Solved">How many have stopped needing one since the last report.</param>
[GenerateSerializer]
[Immutable]
[Alias("crew-report")]
internal sealed record CrewReport(
    [property: Id(0)] EndedScenario[] Ended,
    [property: Id(1)] int[] Waiting,
    [property: Id(2)] SolvingScenario[] Solving,
    [property: Id(3)] int Solved)
{
    /// <summary>What has held a scenario up since the last report, if anything has.</summary>
    [Id(4)]
    public string? Problem { get; init; }

    /// <summary>The damage for which scenarios have started again since the last report.</summary>
    [Id(5)]
    public string[] Mended { get; init; } = [];
}

/// <param name="Scenario">Its number.</param>
/// <param name="PeriodsDone">Null until it has outlasted one wait, and so is long enough to be worth moving.</param>
[GenerateSerializer]
[Immutable]
[Alias("solving-scenario")]
internal readonly record struct SolvingScenario([property: Id(0)] int Scenario, [property: Id(1)] int? PeriodsDone);
