using Portfolio.Core.Markets;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.DataSets;

/// <summary>A silo's one copy of each data set. Past its capacity the longest unused go, but never one that a scenario is using.</summary>
/// <param name="load">Fetches a data set by hash, with its stored size; null when it is not stored.</param>
/// <param name="capacityBytes">Of memory.</param>
/// <param name="scheduler">Where loads run: not on the calling grain's scheduler, since a load may outlive that grain.</param>
internal sealed class MarketCache(Func<string, Task<(Market Market, long Bytes)?>> load, long capacityBytes, TaskScheduler scheduler)
{
    /// <summary>In memory, exposures are kept in two orders and matrices have both triangles.</summary>
    private const double MemoryPerStoredByte = 2.2;

    private readonly Dictionary<string, Entry> _entries = [];
    private long _uses;

    /// <summary>Keeps a market that this process already has, so that it is not loaded a second time.</summary>
    public void Offer(string hash, Market market, long storedBytes)
    {
        lock (_entries)
        {
            _entries.TryAdd(hash, new Entry(Task.FromResult<(Market, long)?>((market, storedBytes))));
        }
    }

    public async Task<Lease> Borrow(string hash)
    {
        Entry entry;
        lock (_entries)
        {
            entry = _entries[hash] = _entries.GetValueOrDefault(hash) ?? new Entry(new TaskFactory(scheduler).StartNew(() => load(hash)).Unwrap());
            entry.Users++;
        }

        try
        {
            var (market, _) = await entry.Loading ?? throw DamageException.Missing($"{DataSetState.Kind}/{hash}");
            return new Lease(market, () => Return(entry));
        }
        catch
        {
            Return(entry);
            throw;
        }
    }

    private void Return(Entry returned)
    {
        lock (_entries)
        {
            (returned.Users, returned.LastUse) = (returned.Users - 1, ++_uses);
            var total = _entries.Values.Sum(entry => entry.Bytes);
            foreach (var (hash, entry) in _entries.OrderBy(pair => pair.Value.LastUse).ToList())
            {
                // The newest stays even if it alone is too large, or each scenario would load it again.
                if (entry.HasFailed || (entry.Users == 0 && total > capacityBytes && entry != returned))
                {
                    _entries.Remove(hash);
                    total -= entry.Bytes;
                }
            }
        }
    }

    internal sealed class Lease(Market market, Action giveBack) : IDisposable
    {
        public Market Market => market;

        public void Dispose() => giveBack();
    }

    private sealed class Entry(Task<(Market Market, long Bytes)?> loading)
    {
        public Task<(Market Market, long Bytes)?> Loading => loading;

        public int Users { get; set; }

        public long LastUse { get; set; }

        public bool HasFailed => loading.IsCompleted && Bytes == 0;

        public double Bytes => loading.IsCompletedSuccessfully ? MemoryPerStoredByte * (loading.Result?.Bytes ?? 0) : 0;
    }
}
