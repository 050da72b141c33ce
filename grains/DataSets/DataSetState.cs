using Portfolio.Core.Storage;
using Portfolio.Grains.Contracts;
using Portfolio.Grains.Storage;

namespace Portfolio.Grains.DataSets;

/// <param name="Studies">Those that use it.</param>
/// <param name="Manifest">Null until every chunk is stored.</param>
[GenerateSerializer]
[Immutable]
[Alias("data-set-state")]
internal sealed record DataSetState([property: Id(0)] string[] Studies, [property: Id(1)] DataSetManifest? Manifest) : IVersioned
{
    public const string Kind = StoredKeys.DataSets;

    [Id(2)]
    public int Format { get; init; } = StoredFormat.Version;

    public static Stored<DataSetState> In(Store store, string hash) => store.Open<DataSetState>(Kind, hash);

    public static Stored<Blob> Chunk(Store store, string hash, int number) => store.Open<Blob>("data-chunk", $"{hash}/{number}");
}
