using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Packs;

/// <summary>Finds out whether any study's scenario points to a pack. The pointers are the only record, so no count can be wrong.</summary>
internal sealed class PackUse(Store store, ObjectStore objects, StudyIndex studies, IGrainFactory grains)
{
    private const int ReadsAtOnce = 256;

    private readonly Dictionary<string, Task<bool>> _studiesThere = [];
    private Task<HashSet<string>>? _allUsed;

    public async Task<bool> IsUsed(string studyId, string name)
    {
        var pack = $"{Pack.Folder}/{studyId}/{name}";
        if ((await PacksOf([Pack.FirstScenarioOf(name)])).Contains(pack))
        {
            return true;
        }

        return await objects.Read(pack, 0, Pack.IndexBytes) is { } start
            && (await (Pack.ScenariosIn(pack, start) is { } scenarios ? PacksOf(scenarios) : _allUsed ??= AllUsed())).Contains(pack);
    }

    // Slow, since it reads every scenario. It is needed only after damage.
    private async Task<HashSet<string>> AllUsed() => await PacksOf(await store.NamesUnder(ScenarioState.Kind));

    private async Task<HashSet<string>> PacksOf(string[] scenarioIds)
    {
        var packs = new HashSet<string>();
        foreach (var ids in scenarioIds.Chunk(ReadsAtOnce))
        {
            var states = await Task.WhenAll(ids.Select(UnlessAbandoned));
            packs.UnionWith(states.SelectMany(state => state?.Packed ?? []).OfType<PackedPage>().Select(page => page.Figures.Name));
        }

        return packs;
    }

    private async Task<ScenarioState?> UnlessAbandoned(string scenarioId)
    {
        var stored = ScenarioState.In(store, scenarioId);
        var state = (await stored.Reread()).Value;
        if (state is null || (await Task.WhenAll(state.Studies.Select(IsThere))).Contains(true))
        {
            return state;
        }

        await grains.GetGrain<IScenarioGrain>(scenarioId).ReleaseIfAbandoned();
        return (await stored.Reread()).Value;
    }

    private Task<bool> IsThere(string studyId) => _studiesThere[studyId] = _studiesThere.GetValueOrDefault(studyId) ?? studies.Has(studyId);
}
