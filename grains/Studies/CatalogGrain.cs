using Portfolio.Core.Storage;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

/// <summary>The ids of all stored studies. There is one, with the key 0.</summary>
[Alias("catalog")]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    /// <summary>A client's first call. It must keep this form in every release, so that any two can refuse each other clearly.</summary>
    [Alias("greet")]
    Task Greet(int engineVersion);

    /// <summary>Oldest first.</summary>
    [Alias("list")]
    Task<string[]> List();

    [Alias("add")]
    Task Add(string studyId);

    [Alias("remove")]
    Task Remove(string studyId);
}

[GenerateSerializer]
[Immutable]
[Alias("catalog-state")]
internal sealed record CatalogState([property: Id(0)] string[] Studies) : IVersioned
{
    [Id(1)]
    public int Format { get; init; } = StoredFormat.Version;
}

[GrainType("catalog")]
internal sealed class CatalogGrain(Store store) : Grain, ICatalogGrain
{
    private readonly Stored<CatalogState> _state = store.Open<CatalogState>("catalog", "all");

    public Task Greet(int engineVersion)
    {
        RefusedException.UnlessSameEngine(engineVersion, "This client");
        return Task.CompletedTask;
    }

    public async Task<string[]> List() => (await _state.Get())?.Studies ?? [];

    public Task Add(string studyId) => _state.Update(state => state?.Studies.Contains(studyId) == true ? state : new CatalogState([.. state?.Studies ?? [], studyId]));

    public Task Remove(string studyId) => _state.Update(state => new CatalogState([.. state?.Studies.Where(id => id != studyId) ?? []]));
}
