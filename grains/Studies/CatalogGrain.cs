using Orleans.Concurrency;

namespace Portfolio.Grains.Studies;

/// <summary>What a client asks before it knows of any study. Its key is 0.</summary>
[Alias("catalog")]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    /// <summary>A client's first call. It must keep this form in every release, so that any two can refuse each other clearly.</summary>
    /// <param name="edition">Its <see cref="Edition.Number"/>.</param>
    [Alias("greet")]
    Task Greet(int edition);

    [Alias("list")]
    [ResponseTimeout(StudyIndex.LongestSearch)]
    Task<string[]> List();

    [Alias("has")]
    Task<bool> Has(string studyId);
}

[GrainType("catalog")]
[StatelessWorker]
[Reentrant]
internal sealed class CatalogGrain(IGrainContext context, StudyIndex studies) : IGrainBase, ICatalogGrain
{
    public IGrainContext GrainContext => context;

    public Task Greet(int edition)
    {
        Edition.Of(edition).RefuseUnlessCurrent("This client");
        return Task.CompletedTask;
    }

    public Task<string[]> List() => studies.Ids();

    public Task<bool> Has(string studyId) => studies.Has(studyId);
}
