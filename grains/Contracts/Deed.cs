namespace Portfolio.Grains.Contracts;

/// <summary>The values are stored, so they never change.</summary>
internal enum DeedKind
{
    Submitted = 0,
    Resumed = 1,
    Cancelled = 2,
    Deleted = 3,
    Revealed = 4,
}

/// <summary>Who did what to a study, and when. The name is what their client gave, and nothing checks it.</summary>
[GenerateSerializer]
[Immutable]
[Alias("deed")]
internal sealed record Deed([property: Id(0)] DeedKind Kind, [property: Id(1)] string By, [property: Id(2)] DateTimeOffset At)
{
    private const int MostKept = 50;

    /// <summary>The first is always kept.</summary>
    public Deed[] After(Deed[]? earlier) => earlier is [var first, .. var rest] ? [first, .. rest.TakeLast(MostKept - 2), this] : [this];
}
