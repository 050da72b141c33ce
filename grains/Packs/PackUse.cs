using Portfolio.Grains.Objects;
using Portfolio.Grains.Scenarios;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Packs;

/// <summary>Finds out whether any scenario points to a pack. The pointers are the only record, so no count can be wrong.</summary>
internal sealed class PackUse(Store store, ObjectStore objects)
{
    private const int ReadsAtOnce = 256;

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
            var states = await Task.WhenAll(ids.Select(id => ScenarioState.In(store, id).Reread()));
            packs.UnionWith(states.SelectMany(found => found.Value?.Packed ?? []).OfType<PackedPage>().Select(page => page.Figures.Name));
        }

        return packs;
    }
}
