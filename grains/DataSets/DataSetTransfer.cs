using System.IO.Pipelines;
using Portfolio.Core.Markets;
using Portfolio.Core.Storage;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.DataSets;

/// <summary>Moves a market into and out of the store in chunks, without ever holding all its bytes.</summary>
internal static class DataSetTransfer
{
    private const int ChunkBytes = 1 << 20;

    public static async Task<DataSetManifest> Upload(Market market, Func<int, Blob, Task> put)
    {
        var pipe = new Pipe();
        var encoding = OnOwnThread(() =>
        {
            using var stream = new BufferedStream(pipe.Writer.AsStream(), 1 << 16);
            MarketCodec.Write(market, stream);
            return true;
        });
        var (chunks, bytes) = (0, 0L);
        await using (var source = pipe.Reader.AsStream())
        {
            var buffer = new byte[ChunkBytes];
            while (await source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false) is > 0 and var length)
            {
                await put(chunks++, new Blob(buffer[..length]));
                bytes += length;
            }
        }

        await encoding;
        return new DataSetManifest(chunks, bytes, Array.ConvertAll(market.Sections, section => section.Date), market.AssetIds);
    }

    /// <summary>Null when the data set is not stored whole. Its hash is checked, so damage cannot become results.</summary>
    public static async Task<(Market Market, long Bytes)?> Download(Store store, string hash)
    {
        if ((await DataSetState.In(store, hash).Get())?.Manifest is not { } manifest)
        {
            return null;
        }

        var pipe = new Pipe();
        var decoding = OnOwnThread(() =>
        {
            using var stream = new BufferedStream(pipe.Reader.AsStream(), 1 << 16);
            var market = RefusedException.Guard(() => MarketCodec.Read(stream));
            return MarketCodec.HashOf(market) == hash ? market : throw new InvalidDataException();
        });
        try
        {
            for (var number = 0; number < manifest.Chunks; number++)
            {
                await pipe.Writer.WriteAsync((await DataSetState.Chunk(store, hash, number).Get())?.Bytes);
            }
        }
        finally
        {
            await pipe.Writer.CompleteAsync();
        }

        try
        {
            return (await decoding, manifest.Bytes);
        }
        catch (Exception damage) when (damage is not (RefusedException or OutOfMemoryException))
        {
            throw new RefusedException($"The stored data set {hash} is damaged. Delete the studies that use it, and run them again.");
        }
    }

    // The codec blocks on its stream, and a blocked pool thread delays the cluster's pings.
    private static Task<T> OnOwnThread<T>(Func<T> work) => Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
