namespace Portfolio.Grains.Contracts;

/// <summary>A verdict in brief, kept since working it out reads every scenario.</summary>
/// <param name="Basis">Differs whenever the verdict could.</param>
/// <param name="Outcome">By its name in study.json.</param>
/// <param name="PValue">Null for none.</param>
/// <param name="Trials">How many configurations it allows for.</param>
[GenerateSerializer]
[Immutable]
[Alias("verdict-note")]
internal sealed record VerdictNote(
    [property: Id(0)] string Basis, [property: Id(1)] string Outcome, [property: Id(2)] double? PValue, [property: Id(3)] int Trials)
{
    /// <summary>bad, doubtful or good. An outcome alone may flatter a winner that loses, or is fragile.</summary>
    [Id(4)]
    public string Tone { get; init; } = "";

    [Id(5)]
    public string Headline { get; init; } = "";
}
