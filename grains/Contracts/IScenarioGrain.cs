using Portfolio.Core.Backtests;
using Portfolio.Core.Storage;
using Portfolio.Core.Studies;

namespace Portfolio.Grains.Contracts;

/// <summary>One configuration and seed, under the hash of all that decides its results. Any number of studies may share it.</summary>
[Alias("scenario")]
internal interface IScenarioGrain : IGrainWithStringKey
{
    /// <summary>
    /// Runs from the last checkpoint, and returns when solved, when stored, or after a short wait. The work goes on only while
    /// some study keeps asking, so a cancelled or lost study leaves nothing running.
    /// </summary>
    [Alias("advance")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task<ScenarioProgress> Advance(ScenarioOrder order);

    /// <summary>Says that the study has stopped asking. Unless another still asks, it checkpoints and frees its worker now.</summary>
    [Alias("withdraw")]
    Task Withdraw(string studyId);

    /// <summary>Checkpoints, and goes on from there on this silo, unless it is there already.</summary>
    [Alias("move-to")]
    Task MoveTo(SiloAddress silo);

    /// <summary>Says that the study's results here have gone, and with them the record of who else wanted them.</summary>
    [Alias("report-loss")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task ReportLoss(string studyId);

    /// <summary>Deletes its results once no study wants them.</summary>
    /// <param name="studyId">The study that no longer does.</param>
    /// <param name="mostPages">How many full pages it can have.</param>
    [Alias("release")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task Release(string studyId, int mostPages);

    /// <summary>Deletes its results if no study that they are for exists, as when a frozen silo wrote them after a deletion.</summary>
    [Alias("release-if-abandoned")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task ReleaseIfAbandoned();
}

/// <summary>All that a scenario needs to run, and who is asking.</summary>
[GenerateSerializer]
[Immutable]
[Alias("scenario-order")]
internal sealed record ScenarioOrder
{
    [Id(0)]
    public required string StudyId { get; init; }

    /// <summary>Differs each time a study is run again after errors, which earns the scenario new tries.</summary>
    [Id(1)]
    public required string RunId { get; init; }

    [Id(2)]
    public required int EngineVersion { get; init; }

    [Id(3)]
    public required string DataHash { get; init; }

    /// <summary>Those that differ from the baseline.</summary>
    [Id(4)]
    public required Dictionary<string, string> Settings { get; init; }

    [Id(5)]
    public required long Seed { get; init; }

    [Id(6)]
    public required Dictionary<string, double> Holdings { get; init; }

    /// <summary>The study's span, as a W3C traceparent.</summary>
    [Id(7)]
    public string? TraceParent { get; init; }

    /// <summary>Whether each period gets a span of its own.</summary>
    [Id(8)]
    public bool TracesPeriods { get; init; }

    /// <summary>Whether it may have been running when a silo died, so that its next attempt must leave a trace.</summary>
    [Id(9)]
    public bool IsSuspect { get; init; }

    /// <summary>Whether nothing was stored for it a moment ago, so that it need not look.</summary>
    [Id(10)]
    public bool IsNew { get; init; }

    [Id(11)]
    public Priority Priority { get; init; }

    /// <summary>Null when the study may look at the whole of it, which its outcome sums up.</summary>
    [Id(12)]
    public Viewpoint? Viewpoint { get; init; }

    /// <summary>Null unless the study is traced.</summary>
    [Id(13)]
    public ScenarioLabel? Label { get; init; }

    /// <summary>The stored id of a scenario that makes the same trades. Its periods, if they are there, need no solving.</summary>
    [Id(14)]
    public string? SourceId { get; init; }
}

/// <summary>What a study calls a scenario, for its span.</summary>
/// <param name="StudyName">Its own name.</param>
/// <param name="Configuration">From 0.</param>
/// <param name="Swept">That configuration's swept settings.</param>
/// <param name="Stress">Null for none.</param>
[GenerateSerializer]
[Immutable]
[Alias("scenario-label")]
internal sealed record ScenarioLabel(
    [property: Id(0)] string StudyName, [property: Id(1)] int Configuration,
    [property: Id(2)] string Swept, [property: Id(3)] string? Stress);

[GenerateSerializer]
[Immutable]
[Alias("scenario-progress")]
internal sealed record ScenarioProgress([property: Id(0)] int PeriodsDone, [property: Id(2)] ScenarioOutcome? Outcome)
{
    /// <summary>The damage for which it started again, if any.</summary>
    [Id(3)]
    public string? Damage { get; init; }

    /// <summary>Whether it needs no worker any more, and only waits for its pack to be written.</summary>
    [Id(4)]
    public bool IsPacking { get; init; }

    /// <summary>What is holding it up while it keeps trying, if anything is.</summary>
    [Id(5)]
    public string? Problem { get; init; }

    /// <summary>With the outcome, if the order has a viewpoint.</summary>
    [Id(6)]
    public Glimpse? Glimpse { get; init; }

    /// <summary>Of solving so far, on any silo.</summary>
    [Id(7)]
    public float Seconds { get; init; }

    /// <summary>Whether another study wanted it first.</summary>
    [Id(8)]
    public bool IsReused { get; init; }
}

/// <summary>How a scenario ended.</summary>
/// <param name="Summary">Its encoded summary; null when it failed.</param>
/// <param name="Failure">Why it failed.</param>
/// <param name="ErrorInRun">When the failure was an unexpected error, the run in which it used up its tries.</param>
[GenerateSerializer]
[Immutable]
[Alias("scenario-outcome")]
internal sealed record ScenarioOutcome([property: Id(0)] byte[]? Summary, [property: Id(1)] string? Failure = null, [property: Id(2)] string? ErrorInRun = null)
{
    /// <summary>How many periods it had run. After an unexpected error, another study may take it further. Null in format 1.</summary>
    [Id(3)]
    public int? Periods { get; init; }

    public BacktestSummary? ReadSummary() => Summary is null ? null : ResultCodec.ReadSummary(Summary);

    /// <summary>False once the scenario has been made again with other numbers, as one that the clock stops can be.</summary>
    public bool IsStill(ScenarioOutcome? stored) =>
        Summary is null || (stored?.Summary is not null && stored.Fingerprint().SequenceEqual(Fingerprint()));

    // Releases differ in the Sharpe ratio that they store for the same periods, where the risk-free rate moves.
    private byte[] Fingerprint() => ResultCodec.WriteSummary(ReadSummary()!.WithoutSharpe());
}
