using System.Globalization;
using Portfolio.Core.Markets;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Objects;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.DataSets;

/// <summary>The bytes of data sets. With an object store, a chunk's value only points to them.</summary>
internal sealed class DataChunks(Store store, ObjectStore objects)
{
    /// <summary>It has a folder for each data set.</summary>
    public const string Folder = "data";

    public async Task<Blob> Read(string hash, int number)
    {
        var stored = DataSetState.Chunk(store, hash, number);
        var chunk = await stored.Require();
        return chunk.Part is { } part ? new Blob(await new PartReader(objects, part).Read(stored.Key, part)) : chunk;
    }

    public async Task Put(string hash, int number, Blob chunk)
    {
        var stored = DataSetState.Chunk(store, hash, number);
        if (objects.IsPresent)
        {
            var (name, bytes) = ($"{Folder}/{hash}/{number}-{objects.NewSuffix()}", PartReader.Seal(stored.Key, chunk.Bytes));
            await objects.Put(name, [bytes]);
            chunk = new Blob([]) { Part = new ObjectPart(name, 0, bytes.Length) };
        }

        await stored.Put(chunk);
    }

    /// <summary>Whether a chunk points to this object of its data set's folder.</summary>
    public async Task<bool> IsUsed(string hash, string name) =>
        int.TryParse(name.Split('-')[0], CultureInfo.InvariantCulture, out var number)
        && (await DataSetState.Chunk(store, hash, number).Reread()).Value?.Part?.Name == $"{Folder}/{hash}/{name}";

    /// <summary>Null when the data set is not stored whole.</summary>
    public async Task<(Market Market, long Bytes)?> Download(string hash) =>
        (await DataSetState.In(store, hash).Get())?.Manifest is { } manifest
            ? (await DataSetTransfer.Download(hash, manifest, number => Read(hash, number)), manifest.Bytes)
            : null;
}
