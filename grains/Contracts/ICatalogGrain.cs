namespace Portfolio.Grains.Contracts;

/// <summary>What a client asks before it knows of any study. Its key is 0.</summary>
[Alias("catalog")]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    /// <summary>A client's first call. It must keep this form in every release, so that any two can refuse each other clearly.</summary>
    /// <param name="edition">Its <see cref="Edition.Number"/>.</param>
    [Alias("greet")]
    Task Greet(int edition);

    /// <summary>Differs once the store may have lost its last writes, as after a failover. Null for a store that never does.</summary>
    [Alias("epoch")]
    Task<string?> Epoch();

    [Alias("has")]
    Task<bool> Has(string studyId);

    /// <summary>Of these studies, or of all. It starts none of them. One that is not stored is left out.</summary>
    [Alias("statuses")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task<ListedStudy[]> Statuses(string[]? studyIds);

    /// <summary>The latest, from the oldest.</summary>
    [Alias("deletions")]
    Task<Deletion[]> Deletions();
}

/// <param name="Id">A study's.</param>
/// <param name="Status">Null when its record is damaged.</param>
/// <param name="Damage">What is, if anything.</param>
[GenerateSerializer]
[Immutable]
[Alias("listed-study")]
internal sealed record ListedStudy([property: Id(0)] string Id, [property: Id(1)] StudyStatus? Status, [property: Id(2)] string? Damage);

[GenerateSerializer]
[Immutable]
[Alias("deletion")]
internal sealed record Deletion([property: Id(0)] string StudyId, [property: Id(1)] string Name, [property: Id(2)] Deed Deed);
