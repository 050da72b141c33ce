namespace Portfolio.Grains.Contracts;

/// <summary>What a dashboard asks again and again. It reads the store, and makes no call to a study. Its key is 0.</summary>
[Alias("viewer")]
internal interface IViewerGrain : IGrainWithIntegerKey
{
    /// <summary>For each study, a tag that differs after every write of its record.</summary>
    [Alias("versions")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task<Dictionary<string, string>> Versions();

    /// <summary>The first so many saved outcomes that the caller lacks. Null when the count has lost some that it has.</summary>
    [Alias("sightings")]
    Task<Sighting[]?> Sightings(string studyId, Tally known, int most);
}

/// <summary>An ended scenario in a few numbers, none of which comes from after a seal.</summary>
/// <param name="Scenario">Its number.</param>
/// <param name="Glimpse">Null when format 4 or an earlier one counted it, and only its periods can give its score.</param>
/// <param name="Proven">How many of its periods are optimal.</param>
/// <param name="Periods">How many it has; 0 if it failed.</param>
/// <param name="Failure">Why it did.</param>
[GenerateSerializer]
[Immutable]
[Alias("sighting")]
internal readonly record struct Sighting(
    [property: Id(0)] int Scenario,
    [property: Id(1)] Glimpse? Glimpse,
    [property: Id(2)] int Proven,
    [property: Id(3)] int Periods,
    [property: Id(4)] string? Failure);
