using Orleans.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Crews;
using Portfolio.Grains.Packs;
using Portfolio.Grains.Records;
using Portfolio.Grains.Storage;

namespace Portfolio.Benchmarks.Clusters;

/// <summary>Asks of the study and of Redis all that a silo would, with no scenario grain and no pack.</summary>
[GrainType("sleeping-crew")]
[CrewPlacement]
internal sealed class SleepingCrewGrain(IGrainContext context, Store store, ScenarioOutcome outcome) : IGrainBase, ICrewGrain
{
    private readonly Dictionary<int, TimeSpan> _solving = [];
    private readonly Dictionary<int, Task> _storing = [];
    private Timetable? _timetable;

    public IGrainContext GrainContext => context;

    public async Task<CrewReport> Exchange(CrewOrders orders)
    {
        var (timetable, wait) = (_timetable ??= new Timetable(orders.Workers), Task.Delay(CrewGrain.LongestWait));
        _storing.Keys.Except(orders.Scenarios).ToList().ForEach(counted => _storing.Remove(counted));
        // As a real crew does, it starts again those whose write has failed.
        _storing.Where(each => each.Value.IsFaulted).ToList().ForEach(failed => _storing.Remove(failed.Key));
        var added = orders.Scenarios.Where(scenario => !_solving.ContainsKey(scenario) && !_storing.ContainsKey(scenario)).ToList();
        await store.HasAny(added.Select(KeyOf));
        added.ForEach(scenario => _solving[scenario] = timetable.Book());
        await wait;
        var now = timetable.Now;
        var solved = _solving.Where(each => each.Value <= now).Select(each => each.Key).ToList();
        var writing = WritePointers(orders.StudyId, solved);
        solved.ForEach(scenario => _storing[scenario] = writing);
        solved.ForEach(scenario => _solving.Remove(scenario));
        var ended = from each in _storing
                    where each.Value.IsCompletedSuccessfully
                    select new EndedScenario(each.Key, new([.. outcome.Summary!]));
        return new CrewReport([.. ended], [.. _solving.Keys], [], solved.Count);
    }

    public Task Stop() => Task.CompletedTask;

    private static string KeyOf(int scenario) => ScenarioState.KeyOf($"{scenario:x20}");

    private async Task WritePointers(string studyId, List<int> scenarios)
    {
        var name = $"{Pack.Folder}/{studyId}/{0:x20}-{0:x20}";
        var page = new PackedPage(new ObjectPart(name, 1_000_000, 12_000), new ObjectPart(name, 4_000_000, 60_000));
        var state = new ScenarioState([studyId], 130, ScenarioState.Empty.LastPage, outcome) { Packed = [page] };
        try
        {
            await Task.WhenAll(scenarios.Select(scenario => store.Write(KeyOf(scenario), tag: null, state, Purpose.Growth)));
        }
        catch (InconsistentStateException)
        {
            // One that was moved between silos, or started again, is written twice.
        }
    }
}
