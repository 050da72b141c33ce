namespace Portfolio.Grains.Contracts;

[GenerateSerializer]
[Immutable]
[Alias("study-status")]
internal sealed record StudyStatus
{
    [Id(0)]
    public required string Id { get; init; }

    [Id(1)]
    public required StudyFacts Facts { get; init; }

    [Id(2)]
    public required StudyPhase Phase { get; init; }

    [Id(3)]
    public required DateTimeOffset Submitted { get; init; }

    [Id(5)]
    public required Tally Tally { get; init; }

    /// <summary>From 0 to 1, with the periods of scenarios still running.</summary>
    [Id(6)]
    public required double Progress { get; init; }

    /// <summary>How many scenarios each silo has in hand.</summary>
    [Id(7)]
    public required Dictionary<string, int> InFlight { get; init; }

    /// <summary>What is holding it up, if anything has in the last few seconds. It keeps trying.</summary>
    [Id(8)]
    public string? Problem { get; init; }

    [Id(9)]
    public string? TraceId { get; init; }

    /// <summary>With <see cref="Submitted"/>, it changes whenever results that were counted may have gone.</summary>
    [Id(10)]
    public int Retries { get; init; }

    /// <summary>Why its count cannot be trusted, if it cannot.</summary>
    [Id(11)]
    public string? Damage { get; init; }

    /// <summary>The first few pieces of damage that this run has found, and is mending.</summary>
    [Id(12)]
    public string[] Mended { get; init; } = [];

    [Id(13)]
    public StudyCard Card { get; init; } = StudyCard.Blank;

    [Id(14)]
    public Deed[] History { get; init; } = [];

    [Id(15)]
    public Leader? Leader { get; init; }

    /// <summary>Null unless it is running, and has run long enough to tell.</summary>
    [Id(16)]
    public double? SecondsLeft { get; init; }

    /// <summary>As a client last noted it, which may be out of date.</summary>
    [Id(17)]
    public VerdictNote? Verdict { get; init; }

    /// <summary>That of its first traced run, if it has had another since.</summary>
    [Id(18)]
    public string? FirstTraceId { get; init; }

    /// <summary>Null unless it has finished, under format 5 or a later one.</summary>
    [Id(19)]
    public DateTimeOffset? Finished { get; init; }

    /// <summary>Whether it will read through its results before it finishes.</summary>
    [Id(20)]
    public bool WillCheck { get; init; }

    /// <summary>The store's, as the study last saw it. See <see cref="ICatalogGrain.Epoch"/>.</summary>
    [Id(21)]
    public string? Epoch { get; init; }

    public string Name => Facts.Name;

    public int Scenarios => Facts.Scenarios;

    public bool IsAtWork => Phase.IsAtWork();
}
