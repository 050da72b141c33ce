using Portfolio.Core.Backtests;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.Scenarios;

/// <summary>Reads scenarios' pages from wherever each is: in a pack, in a value of its own, or in the checkpoint.</summary>
internal sealed class PageReader(Store store, ObjectStore objects)
{
    /// <summary>The same page of each. Any of them may throw <see cref="DamageException"/>.</summary>
    public Task<PeriodPage>[] Read(IReadOnlyList<(string Id, ScenarioState State)> scenarios, int number, bool withWeights)
    {
        var packed = scenarios.Select(scenario => scenario.State.PackedAt(number)).ToList();
        var parts = packed.SelectMany(page => page is null ? [] : PartsOf(page, withWeights));
        var reader = new PartReader(objects, parts);
        return [.. scenarios.Select((scenario, place) => ReadOne(scenario.Id, scenario.State, packed[place]))];

        async Task<PeriodPage> ReadOne(string id, ScenarioState state, PackedPage? inPack)
        {
            if (inPack is null)
            {
                var apart = new Stored<PeriodPage>(store, PeriodPage.KeyOf(id, number));
                var page = number < state.FullPages ? await apart.Require() : state.LastPage;
                return withWeights ? page : page with { Weights = null };
            }

            var key = PeriodPage.KeyOf(id, number);
            var figures = await reader.Read(key, inPack.Figures);
            return new PeriodPage(figures, withWeights ? await reader.Read(PackedPage.WeightsKey(key), inPack.Weights) : null);
        }
    }

    public Task<PeriodPage> Read(string scenarioId, ScenarioState state, int number, bool withWeights) =>
        Read([(scenarioId, state)], number, withWeights)[0];

    /// <summary>All its periods, without their weights.</summary>
    public async Task<List<PeriodResult>> Figures(string scenarioId, ScenarioState state)
    {
        var periods = new List<PeriodResult>();
        for (var number = 0; number <= state.FullPages; number++)
        {
            periods.AddRange((await Read(scenarioId, state, number, withWeights: false)).Decode());
        }

        return periods;
    }

    /// <summary>One page of a scenario's periods, with their weights. Empty if it is missing or damaged.</summary>
    public async Task<PeriodResult[]> PeriodsIfAny(string scenarioId, int number)
    {
        try
        {
            var state = (await ScenarioState.In(store, scenarioId).Reread()).Value;
            return state is null || number > state.FullPages ? [] : (await Read(scenarioId, state, number, withWeights: true)).Decode();
        }
        catch (DamageException)
        {
            return [];
        }
    }

    /// <summary>For each, null when its pages are all there and whole.</summary>
    public async Task<DamageException?[]> DamageIn(params IReadOnlyList<(string Id, ScenarioState State)> scenarios)
    {
        var damage = new DamageException?[scenarios.Count];
        for (var number = 0; scenarios.Any(scenario => number <= scenario.State.FullPages); number++)
        {
            var places = Enumerable.Range(0, scenarios.Count).Where(place => number <= scenarios[place].State.FullPages).ToList();
            foreach (var (place, page) in places.Zip(Read(places.ConvertAll(place => scenarios[place]), number, withWeights: true)))
            {
                try
                {
                    await page;
                }
                catch (DamageException found)
                {
                    damage[place] ??= found;
                }
            }
        }

        return damage;
    }

    private static ObjectPart[] PartsOf(PackedPage page, bool withWeights) => withWeights ? [page.Figures, page.Weights] : [page.Figures];
}
