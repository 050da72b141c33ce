namespace Portfolio.Grains.Records;

/// <summary>Stored before a suspect scenario runs, and removed when it stops. One that outlives its silo shows that the silo died under it.</summary>
/// <remarks>That may be a neighbour's doing, so the next attempt has the silo to itself, and only deaths there count.</remarks>
/// <param name="Silo">Where it runs; null while it is paused.</param>
/// <param name="IsAlone">Whether nothing else runs there.</param>
/// <param name="DeathsAlone">How many silos have died in this same period, with nothing else running.</param>
[GenerateSerializer]
[Immutable]
[Alias("attempt")]
internal sealed record Attempt([property: Id(0)] string? Silo, [property: Id(1)] bool IsAlone, [property: Id(2)] int DeathsAlone)
{
    public const int MostDeathsAlone = 3;

    /// <summary>What a stop leaves of it. A move to another silo must not forget the deaths.</summary>
    public Attempt? Paused() => IsAlone ? this with { Silo = null } : null;

    /// <summary>The attempt that follows this one, on another silo or the same.</summary>
    public Attempt Next(string silo, bool hasDied) => new(silo, IsAlone || hasDied, DeathsAlone + (IsAlone && hasDied ? 1 : 0));
}
