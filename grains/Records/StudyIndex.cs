using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Records;

/// <summary>Finds studies by their own records. Whatever frees a value looks through the store itself.</summary>
internal sealed class StudyIndex(Store store)
{
    public Task<string[]> Ids() => store.StudyIds();

    public async Task<bool> Has(string studyId) => await store.TagOf(StudyState.In(store, studyId).Key) is not null;

    public async Task<string[]> UsingData(string hash) =>
        [.. (await Staying()).Where(study => study.Plan.DataHashes().Contains(hash)).Select(study => study.Id)];

    public async Task<string[]> InProject(string name) =>
        [.. (await Staying()).Where(study => study.Plan.Project == name).Select(study => study.Id)];

    /// <summary>Slow, since it expands every study. It is needed only after damage.</summary>
    public async Task<string[]> Wanting(string scenarioId) =>
    [
        .. from study in await Staying()
           let sweep = new Sweep(study.Plan)
           where Enumerable.Range(0, study.Issued).Any(index => sweep.ScenarioAt(index).StoredId == scenarioId)
           select study.Id,
    ];

    // Those that can be read, and are not being deleted.
    private async Task<List<(string Id, StudyPlan Plan, int Issued)>> Staying()
    {
        var staying = new List<(string, StudyPlan, int)>();
        foreach (var id in await store.NamesUnder(StudyState.Kind))
        {
            if ((await StudyState.In(store, id).Reread()).Value is { Phase: not StudyPhase.Deleting } state)
            {
                staying.Add((id, state.Plan(), state.Issued));
            }
        }

        return staying;
    }
}
