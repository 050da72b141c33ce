using Orleans.Concurrency;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Records;

namespace Portfolio.Grains.Studies;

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
