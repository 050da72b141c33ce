using System.IO.Hashing;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>Moves a market into and out of the store in chunks.</summary>
internal static class DataSetTransfer
{
    public const int ChunkBytes = 1 << 20;

    public static ulong DigestOf(Blob chunk) => XxHash3.HashToUInt64(chunk.Bytes);

    /// <summary>Never holds all its bytes.</summary>
    public static async Task<DataSetManifest> Upload(Market market, int chunkBytes, Func<int, Blob, Task> put)
    {
        var (chunks, bytes) = (0, 0L);
        foreach (var chunk in MarketCodec.Chunks(market, chunkBytes))
        {
            await put(chunks++, new Blob(chunk));
            bytes += chunk.Length;
        }

        return new DataSetManifest(chunks, bytes, Array.ConvertAll(market.Sections, section => section.Date), market.AssetIds);
    }

    /// <summary>Its hash is checked, so damage cannot become results.</summary>
    public static async Task<Market> Download(string hash, DataSetManifest manifest, Func<int, Task<Blob>> read)
    {
        var chunks = new Queue<byte[]>();
        while (chunks.Count < manifest.Chunks)
        {
            chunks.Enqueue((await read(chunks.Count)).Bytes);
        }

        // On a thread of its own, since a busy pool thread delays the cluster's pings.
        return await Task.Factory.StartNew(Decode, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Current);

        Market Decode() => MarketCodec.HashOf(chunks) == hash
            ? RefusedException.Guard(() => MarketCodec.Read(chunks))
            : throw DamageException.Damaged(StoredKeys.OfDataSet(hash));
    }
}
