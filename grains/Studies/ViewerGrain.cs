using Orleans.Concurrency;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Crews;
using Portfolio.Grains.Records;
using Portfolio.Grains.Reports;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Studies;

[GrainType("viewer")]
[StatelessWorker]
[Reentrant]
internal sealed class ViewerGrain(IGrainContext context, StudyIndex studies, Store store) : IGrainBase, IViewerGrain
{
    public IGrainContext GrainContext => context;

    public async Task<Dictionary<string, string>> Versions()
    {
        var ids = await studies.Ids();
        var tags = await Task.WhenAll(ids.Select(id => store.TagOf(StudyState.In(store, id).Key)));
        return ids.Zip(tags).Where(study => study.Second is not null).ToDictionary(study => study.First, study => study.Second!);
    }

    public async Task<Sighting[]?> Sightings(string studyId, Tally known, int most)
    {
        var saved = await new Stored<Tally>(store, Tally.KeyOf(studyId)).Get() ?? Tally.Empty;
        if (saved.Frontier < known.Frontier || saved.Gaps.Any(known.Has))
        {
            return null;
        }

        var wanted = known.Uncounted(saved.Frontier).Where(saved.Has).Take(most).GroupBy(scenario => scenario / OutcomePage.Size);
        var ended = (await Task.WhenAll(wanted.Select(page => Read(studyId, page)))).SelectMany(page => page).ToList();
        var sweep = ended.Exists(each => each.Glimpse is null) ? new Sweep((await StudyState.In(store, studyId).Require()).Plan()) : null;
        return [.. ended.Select(each => SightingOf(each, sweep))];
    }

    private static Sighting SightingOf(EndedScenario ended, Sweep? sweep)
    {
        var glimpse = ended.Glimpse;
        if (glimpse is null && Viewpoints.AreWhole(sweep!.Plan))
        {
            glimpse = Viewpoints.GlimpseOf(sweep, ended.Scenario, ended.Outcome, seen: null);
        }

        var statuses = ended.Statuses();
        return new(ended.Scenario, glimpse, statuses.FirstOrDefault(), statuses.Sum(), statuses is [] ? ended.Outcome.Failure : null);
    }

    private async Task<List<EndedScenario>> Read(string studyId, IGrouping<int, int> scenarios)
    {
        var stored = OutcomePage.In(store, studyId, scenarios.Key);
        var page = await stored.Require();
        return [.. scenarios.Select(scenario => At(scenario, scenario % OutcomePage.Size))];

        EndedScenario At(int scenario, int place) =>
            new(scenario, page.Outcomes[place] ?? throw DamageException.Damaged(stored.Key)) { Glimpse = page.Glimpses?[place] };
    }
}
