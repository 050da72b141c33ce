using Portfolio.Grains.Objects;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>A silo's way to the simulated object store. A write may leave a part of itself, and a deletion may stop half way.</summary>
internal sealed class FaultyObjects(SimulatedCluster cluster, SimulatedSilo silo) : IObjectStore
{
    private readonly SortedDictionary<string, byte[]> _objects = cluster.Objects;

    public Task Put(string name, IReadOnlyList<byte[]> pieces) => Access(cluster.RefusesObjects(silo.Address), () =>
    {
        _objects.Add($"{name}.partial", pieces[0]);
        cluster.MaybeFail(silo);
        _objects.Add(name, [.. pieces.SelectMany(piece => piece)]);
        return _objects.Remove($"{name}.partial");
    });

    public Task<byte[]?> Read(string name, int offset, int length) => cluster.Access(silo, () =>
        name == ObjectStore.Marker ? [] : _objects.GetValueOrDefault(name)?.Skip(offset).Take(length).ToArray());

    public Task<List<string>> Objects(string folder) => List(folder, depth: 1);

    public Task<List<string>> Folders(string folder) => List(folder, depth: 2);

    public Task Delete(string folder, IReadOnlyCollection<string> objects) => cluster.Access(silo, () =>
    {
        foreach (var name in objects)
        {
            _objects.Remove($"{folder}/{name}");
            cluster.MaybeFail(silo);
        }

        return true;
    });

    private async Task<T> Access<T>(bool isRefused, Func<T> effect)
    {
        await (isRefused || cluster.IsSilent ? cluster.Timeline.Wait(cluster.IsSilent ? 20_000 : 1) : Task.CompletedTask);
        return cluster.IsSilent ? throw new IOException("It did not answer")
            : isRefused ? throw new IOException("No space left on device")
            : await cluster.Access(silo, effect);
    }

    private Task<List<string>> List(string folder, int depth) => Access(isRefused: false, () => _objects.Keys
        .Where(name => name.StartsWith($"{folder}/", StringComparison.Ordinal))
        .Select(name => name[(folder.Length + 1)..].Split('/'))
        .Where(parts => parts.Length == depth)
        .Select(parts => parts[0]).Distinct().ToList());
}
