using Portfolio.Core.Storage;

namespace Portfolio.Grains.Contracts;

/// <summary>Bytes that say their own format, such as a chunk of a data set.</summary>
[GenerateSerializer]
[Immutable]
[Alias("blob")]
internal sealed record Blob([property: Id(0)] byte[] Bytes) : IVersioned
{
    [Id(1)]
    public int Format { get; init; } = StoredFormat.Version;

    /// <summary>Where the bytes are instead, when they are in the object store.</summary>
    [Id(2)]
    public ObjectPart? Part { get; init; }
}
