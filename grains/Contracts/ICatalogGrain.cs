namespace Portfolio.Grains.Contracts;

/// <summary>What a client asks before it knows of any study. Its key is 0.</summary>
[Alias("catalog")]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    /// <summary>A client's first call. It must keep this form in every release, so that any two can refuse each other clearly.</summary>
    /// <param name="edition">Its <see cref="Edition.Number"/>.</param>
    [Alias("greet")]
    Task Greet(int edition);

    [Alias("list")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task<string[]> List();

    [Alias("has")]
    Task<bool> Has(string studyId);
}
