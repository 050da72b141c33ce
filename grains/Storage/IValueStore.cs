using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Storage;

/// <param name="Tag">Differs after every write, also when the key was deleted in between.</param>
/// <param name="Bytes">Not yet checked.</param>
internal sealed record TaggedBytes(string Tag, byte[] Bytes);

/// <summary>Whether a write may use the room that a nearly full store keeps back.</summary>
internal enum Purpose
{
    /// <summary>New studies, data and results. These stop first.</summary>
    Growth,

    /// <summary>The small writes that count, stop or delete what is already there.</summary>
    Upkeep,
}

/// <summary>Bytes by key. Each write touches one key, and only if it has the tag that the writer last saw.</summary>
internal interface IValueStore
{
    Task<TaggedBytes?> Read(string key);

    /// <summary>Null when nothing is stored.</summary>
    Task<string?> TagOf(string key);

    /// <summary>Whether any of these is stored.</summary>
    async Task<bool> HasAny(IEnumerable<string> keys) => (await Task.WhenAll(keys.Select(TagOf))).Any(tag => tag is not null);

    /// <summary>The new tag, or null if the stored one is not the expected one. Null expects nothing stored.</summary>
    Task<string?> TryWrite(string key, string? expectedTag, byte[] bytes, Purpose purpose);

    Task<bool> TryDelete(string key, string expectedTag);

    /// <summary>Every key that starts so and exists throughout the call, once each and in no order.</summary>
    Task<List<string>> Keys(string prefix);

    /// <summary>The keys of studies, for people to see. It is quick however much else is stored, and nothing may be freed by it.</summary>
    /// <param name="afresh">Looks through the whole store, since a failover may have lost some.</param>
    Task<List<string>> StudyKeys(bool afresh) => Keys($"{StoredKeys.Studies}/");

    /// <summary>Differs, for good, once the store may have lost writes that it had accepted. Null for one that never does.</summary>
    /// <remarks><see cref="Store.UnknownEpoch"/> for one that cannot tell.</remarks>
    Task<string?> Epoch() => Task.FromResult<string?>(null);

    /// <summary>Null unless it keeps its values in memory, and says how much.</summary>
    Task<StoreMemory?> Memory() => Task.FromResult<StoreMemory?>(null);

    /// <summary>Called when a value that must be there is not, for a store that can mend its own index.</summary>
    Task CheckStructure() => Task.CompletedTask;
}
