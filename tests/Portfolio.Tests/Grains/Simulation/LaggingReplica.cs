using CsCheck;
using Portfolio.Grains.Storage;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains.Simulation;

/// <summary>Lets the simulated store fail over to a replica that lacks its last writes.</summary>
internal sealed class LaggingReplica(SortedDictionary<string, TaggedBytes> values, PCG random)
{
    private const int Shards = 3;

    private readonly List<(string Key, TaggedBytes? Before)> _uncopied = [];
    private readonly Dictionary<string, int> _shardOf = [];
    private int _failovers;

    public string Epoch => $"{_failovers}";

    /// <summary>Before each write or deletion.</summary>
    public void Note(string key)
    {
        _shardOf.TryAdd(key, random.Between(1, Shards));
        _uncopied.Add((key, values.GetValueOrDefault(key)));
    }

    /// <summary>Undoes some of the last writes, of every key or of one shard's. Gives their keys.</summary>
    public HashSet<string> TakeOver()
    {
        var (count, shard) = (random.Between(0, random.OneOf(3, 12, 60)), random.Chance(0.5) ? random.Between(1, Shards) : (int?)null);
        var lost = _uncopied.Where(write => shard is null || _shardOf[write.Key] == shard).TakeLast(count).Reverse().ToList();
        foreach (var (key, before) in lost)
        {
            values.Remove(key);
            if (before is not null)
            {
                values[key] = before;
            }
        }

        _uncopied.Clear();
        _failovers++;
        return [.. lost.Select(write => write.Key)];
    }
}
