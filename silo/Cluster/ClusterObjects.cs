using Amazon.S3;
using Microsoft.Extensions.Logging;
using Portfolio.Client.Connections;
using Portfolio.Core;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Silo.Objects;
using StackExchange.Redis;

namespace Portfolio.Silo.Cluster;

/// <summary>Keeps a cluster to one object store. Redis names the cluster's own folder there, which has a marker in it.</summary>
/// <remarks>So two folders with one path are told apart, and clusters that share a store never delete each other's objects.</remarks>
/// <param name="redis">The cluster's.</param>
/// <param name="address">This silo's store; null for none.</param>
internal sealed class ClusterObjects(RedisLink redis, ObjectStoreAddress? address)
{
    private const string Key = $"{Hosts.ClusterName}/object-store";
    private const string Recovery = $"If the cluster's store is lost for good, stop all silos and delete the Redis key {Key}.";
    private const string FolderPrefix = "cluster-";
    private const string Probes = "probes";

    /// <summary>EROFS.</summary>
    private const int ReadOnlyFileSystem = 30;

    private Record? _joined;

    /// <summary>Once it has joined, with a store.</summary>
    public IObjectStore Objects => address!.Open(_joined!.Folder);

    public string Own => address is null ? "no object store" : $"the object store {address.Name}";

    /// <summary>Throws unless this silo sees the cluster's objects. A cluster that has no store yet passes.</summary>
    public async Task RefuseAnotherStore()
    {
        if (await Stored() is { } stored && !await SeesMarker(stored.Folder))
        {
            throw new RefusedException(stored.Address == address?.Name
                ? $"This silo does not find the cluster's folder {stored.Folder} in {Own}. "
                    + "Check that all silos share it, and that it is mounted. "
                    + Recovery
                : $"{Difference(stored)} {Recovery}");
        }
    }

    /// <summary>Makes this silo's store the cluster's. No silo with another may be running.</summary>
    public async Task Join(ILogger logger)
    {
        if (address is not null && await Stored() is null)
        {
            await Found(address, logger);
        }

        await RefuseAnotherStore();
        _joined = await Stored();
        await (address is null ? Task.CompletedTask : TryAWrite(logger));
        if (address is not null && _joined is not null && _joined.Address != address.Name)
        {
            // Its marker is here, so the store has been moved.
            logger.AtRisk($"The cluster's object store was {_joined.Address}, and is now {address.Name}. It must be a whole copy.");
            _joined = _joined with { Address = address.Name };
            await redis.Database.StringSetAsync(Key, _joined.ToString());
        }
    }

    /// <summary>Why this silo must stop, if another that joined at the same moment has won.</summary>
    public async Task<string?> Conflict() => await Stored() is var stored && stored == _joined && (stored is null) == (address is null)
        ? null
        : Difference(stored);

    private static bool IsForbidden(Exception failure) =>
        failure is UnauthorizedAccessException or IOException { HResult: ReadOnlyFileSystem } or AmazonS3Exception { ErrorCode: "AccessDenied" };

    private string Difference(Record? stored) =>
        $"This silo has {Own}, and the cluster has {(stored is null ? "none" : $"the object store {stored.Address}")}. "
        + "Give every silo the same --object-store.";

    private async Task<Record?> Stored() =>
        ((string?)await redis.Database.StringGetAsync(Key))?.Split(' ', 2) is [var folder, var name] ? new(folder, name) : null;

    // A store that is only full must let a silo join, or nothing could be deleted.
    private async Task TryAWrite(ILogger logger)
    {
        var name = $"{Guid.NewGuid():N}";
        try
        {
            await Objects.Put($"{Probes}/{name}", [[0]]);
            await Objects.Delete(Probes, [name]);
        }
        catch (Exception failure)
        {
            var problem = $"This silo cannot write to {Own}: {ObjectStore.CauseOf(failure)}.";
            logger.AtRisk(IsForbidden(failure) ? throw new RefusedException(problem) : problem);
        }
    }

    private async Task<bool> SeesMarker(string folder) =>
        address is not null && await Ask(() => address.Open(folder).Read(ObjectStore.Marker, 0, 1)) is not null;

    // The marker is written before Redis points to it.
    private async Task Found(ObjectStoreAddress store, ILogger logger)
    {
        var record = new Record($"{FolderPrefix}{Guid.NewGuid().ToString("N")[..12]}", store.Name);
        var folders = await Ask(() => store.Open("").Folders(""));
        var others = folders.FindAll(name => name.StartsWith(FolderPrefix, StringComparison.Ordinal));
        await Ask(async () =>
        {
            await store.Open(record.Folder).Put(ObjectStore.Marker, ["A Portfolio cluster's data and results.\n"u8.ToArray()]);
            return true;
        });
        if (!await redis.Database.StringSetAsync(Key, record.ToString(), when: When.NotExists))
        {
            await store.Open("").Delete(record.Folder, [ObjectStore.Marker]).Quietly();
        }
        else if (others.Count > 0)
        {
            logger.AtRisk($"This cluster's folder in {Own} is {record.Folder}. It will never free {Text.Sample(others)}: "
                + "remove any whose Redis is gone.");
        }
    }

    private async Task<T> Ask<T>(Func<Task<T>> request)
    {
        try
        {
            return await request();
        }
        catch (Exception failure)
        {
            throw new RefusedException($"This silo cannot use {Own}: {ObjectStore.CauseOf(failure)}.");
        }
    }

    private sealed record Record(string Folder, string Address)
    {
        public override string ToString() => $"{Folder} {Address}";
    }
}
