using Portfolio.Grains.Storage;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>A silo's way to the simulated store.</summary>
internal sealed class FaultyValues(SimulatedCluster cluster, SimulatedSilo silo) : IValueStore
{
    private readonly SortedDictionary<string, TaggedBytes> _values = cluster.Values;

    public Task<TaggedBytes?> Read(string key) => Access(() => _values.GetValueOrDefault(key));

    public Task<string?> TagOf(string key) => Access(() => _values.GetValueOrDefault(key)?.Tag);

    public Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose) => Access(() =>
        _values.GetValueOrDefault(key)?.Tag != expectedTag ? null
        : purpose == Purpose.Growth && cluster.IsFull ? throw new IOException("The store is full")
        : Write(key, bytes));

    public Task<bool> TryDelete(string key, string expectedTag) => Access(() =>
    {
        var isCurrent = _values.GetValueOrDefault(key)?.Tag == expectedTag;
        if (isCurrent)
        {
            cluster.Replica?.Note(key);
            _values.Remove(key);
        }

        return isCurrent;
    });

    public Task<string?> Epoch() => cluster.Replica is { } replica ? Access<string?>(() => replica.Epoch) : Task.FromResult<string?>(null);

    public Task<List<string>> Keys(string prefix) => Access(() => _values.Keys.Where(key => key.StartsWith(prefix, StringComparison.Ordinal)).ToList());

    private string Write(string key, byte[] bytes)
    {
        cluster.Written.Add(key);
        cluster.Replica?.Note(key);
        return (_values[key] = new TaggedBytes($"{++cluster.Writes}", bytes)).Tag;
    }

    private Task<T> Access<T>(Func<T> effect) => cluster.Access(silo, effect);
}
