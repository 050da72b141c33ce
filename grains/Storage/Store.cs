using System.Text.RegularExpressions;
using Orleans.Serialization;
using Orleans.Serialization.Buffers;
using Orleans.Storage;
using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;

namespace Portfolio.Grains.Storage;

/// <summary>What a read found under a key. The tag is null when nothing is stored.</summary>
internal sealed record Found<T>(string? Tag, T? Value)
    where T : class
{
    public bool IsDamaged => Tag is not null && Value is null;
}

/// <summary>Typed, checksummed values by key. A grain keeps many bounded ones, and exports read them with no activation.</summary>
internal sealed partial class Store(IValueStore values, Serializer serializer)
{
    public const string UnknownEpoch = "unknown";

    /// <summary>The one that <see cref="Epoch"/> last gave. Nothing that was read under another may be trusted.</summary>
    public string? LatestEpoch { get; private set; }

    public static Exception Refusal(Exception failure, string verb)
    {
        if (Transience.IsOfAClosedConnection(failure) || Outage().IsMatch(failure.ToString()))
        {
            return new OutageException("The silos are waiting for Redis.");
        }

        // Redis's providers put keys and type names before the server's own words, and script positions after them.
        var cause = failure.Message.Split("Exception: ")[^1].Split(" script: ")[0];
        return new StorageException($"The store refused a {verb}: {cause[..Math.Min(cause.Length, 300)].TrimEnd('.')}.");
    }

    /// <inheritdoc cref="IValueStore.Epoch"/>
    public async Task<string?> Epoch() => LatestEpoch = await Guard(values.Epoch, "read");

    public Stored<T> Open<T>(string kind, string name)
        where T : class, IVersioned => new(this, $"{kind}/{name}");

    /// <summary>The rest of each key that starts with this and a slash. It may look at every key in the store.</summary>
    public async Task<string[]> NamesUnder(string start) =>
        [.. (await Guard(() => values.Keys($"{start}/"), "read")).Select(key => key[(start.Length + 1)..]).Order(StringComparer.Ordinal)];

    /// <summary>See <see cref="IValueStore.StudyKeys"/>.</summary>
    public async Task<string[]> StudyIds(bool afresh = false)
    {
        var keys = await Guard(() => values.StudyKeys(afresh), "read");
        return [.. keys.Select(key => key[(StoredKeys.Studies.Length + 1)..]).Order(StringComparer.Ordinal)];
    }

    public Task<string?> TagOf(string key) => Guard(() => values.TagOf(key), "read");

    public Task<bool> HasAny(IEnumerable<string> keys) => Guard(() => values.HasAny(keys), "read");

    public async Task<Found<T>> Read<T>(string key)
        where T : class, IVersioned =>
        await Guard(() => values.Read(key), "read") is var (tag, bytes) ? new(tag, Decode<T>(key, bytes)) : new(null, null);

    /// <summary>Returns the new tag.</summary>
    public async Task<string> Write<T>(string key, string? tag, T value, Purpose purpose)
    {
        var bytes = Checksum.Append(key, serializer.SerializeToArray(value), StoredFormat.Version);
        return await Guard(() => values.TryWrite(key, tag, bytes, purpose), "write") ?? throw Conflict(key);
    }

    public async Task Delete(string key, string? tag)
    {
        if (tag is not null && !await Guard(() => values.TryDelete(key, tag), "write"))
        {
            throw Conflict(key);
        }
    }

    public Task CheckStructure() => Guard(
        async () =>
        {
            await values.CheckStructure();
            return true;
        },
        "read");

    public Task DropFormat1Catalog() => Guard(() => Format1Upgrade.DropCatalog(values), "write");

    // By their words, since the provider of reminders keeps only the text of what it has caught.
    [GeneratedRegex(@"Redis(Connection|Timeout)Exception|issued to a replica|Endpoint .* serving hashslot|ConnectionMultiplexer'"
        + @"|\b(READONLY|CLUSTERDOWN|LOADING|MASTERDOWN|TRYAGAIN|MOVED|BUSY Redis)\b")]
    private static partial Regex Outage();

    private static InconsistentStateException Conflict(string key) => new($"{key} was written by another activation.");

    private static async Task<T> Guard<T>(Func<Task<T>> access, string verb)
    {
        try
        {
            return await access();
        }
        catch (Exception failure) when (failure is not (DamageException or OutageException or StorageException))
        {
            throw Refusal(failure, verb);
        }
    }

    // Null when it is damaged.
    private T? Decode<T>(string key, byte[] bytes)
        where T : class, IVersioned
    {
        if (!Checksum.IsPresent(bytes))
        {
            return Parse<T>(bytes, isFormat1: true);
        }

        if (!Checksum.Matches(key, bytes))
        {
            return null;
        }

        return RefusedException.Guard(() =>
        {
            StoredFormat.Check(Checksum.FormatOf(bytes), key.Split('/')[0]);
            return Parse<T>(bytes.AsSpan(..^Checksum.Length), isFormat1: Checksum.FormatOf(bytes) == 1);
        });
    }

    private T? Parse<T>(ReadOnlySpan<byte> payload, bool isFormat1)
        where T : class, IVersioned
    {
        using var session = serializer.SessionPool.GetSession();
        var reader = Reader.Create(payload, session);
        try
        {
            var value = serializer.Deserialize<T, SpanReaderInput>(ref reader);
            if (isFormat1)
            {
                value?.ReadThrough();
            }

            return reader.Remaining == 0 && (!isFormat1 || value?.Format == 1) ? value : null;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            return null;
        }
    }
}
