using Orleans.Storage;
using Portfolio.Core.Storage;

namespace Portfolio.Grains.Storage;

/// <summary>Anything that is stored. Field ids and aliases are the format: add to them, and never reuse one.</summary>
internal interface IVersioned
{
    int Format { get; }
}

/// <summary>Bytes that say their own format, such as a chunk of a data set.</summary>
[GenerateSerializer]
[Immutable]
[Alias("blob")]
internal sealed record Blob([property: Id(0)] byte[] Bytes) : IVersioned
{
    [Id(1)]
    public int Format { get; init; } = StoredFormat.Version;
}

/// <summary>Orleans' grain storage by kind and key. Using it directly lets a grain keep many bounded values, and exports skip activations.</summary>
internal sealed class Store(IGrainStorage storage)
{
    private const string StateName = "state";

    public static StorageException Refusal(Exception failure, string verb)
    {
        // Redis's providers put keys and type names before the server's own words, and script positions after them.
        var cause = failure.Message.Split("Exception: ")[^1].Split(" script: ")[0];
        return new StorageException(failure.ToString().Contains("RedisConnectionException", StringComparison.Ordinal)
            ? "The silos have lost their connection to Redis. Check that it is running: it stops when its disk is full."
            : $"The store refused a {verb}: {cause[..Math.Min(cause.Length, 300)].TrimEnd('.')}.");
    }

    public Stored<T> Open<T>(string kind, string key)
        where T : class, IVersioned => new(this, GrainId.Create(kind, key));

    public async Task<GrainState<T>> Read<T>(GrainId id)
        where T : class, IVersioned
    {
        var record = new GrainState<T>();
        await Guard(() => storage.ReadStateAsync(StateName, id, record), "read");
        return RefusedException.Guard(() =>
        {
            StoredFormat.Check(record.RecordExists ? record.State!.Format : StoredFormat.Version, id.Type.ToString()!);
            return record;
        });
    }

    public Task Write<T>(GrainId id, GrainState<T> record) => Guard(() => storage.WriteStateAsync(StateName, id, record), "write");

    public Task Clear<T>(GrainId id, GrainState<T> record) => Guard(() => storage.ClearStateAsync(StateName, id, record), "write");

    private static async Task Guard(Func<Task> access, string verb)
    {
        try
        {
            await access();
        }
        catch (Exception failure) when (failure is not InconsistentStateException)
        {
            throw Refusal(failure, verb);
        }
    }
}
