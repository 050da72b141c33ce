namespace Portfolio.Grains.Contracts;

/// <summary>A data set under its content hash. Silos load it from the store.</summary>
[Alias("data-set")]
internal interface IDataSetGrain : IGrainWithStringKey
{
    /// <summary>Records that a study uses it. True when its upload was once completed.</summary>
    [Alias("claim")]
    Task<bool> Claim(string studyId);

    /// <summary>Whether this chunk is stored with this digest.</summary>
    [Alias("has-chunk")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task<bool> HasChunk(int number, ulong digest);

    /// <summary>In order, from the first.</summary>
    [Alias("put-chunk")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task PutChunk(string studyId, int number, Blob chunk);

    /// <summary>Marks the upload complete.</summary>
    [Alias("seal")]
    Task Seal(string studyId, DataSetManifest manifest);

    [Alias("describe")]
    Task<DataSetManifest?> Describe();

    /// <summary>For a client that works on the data itself.</summary>
    [Alias("read-chunk")]
    [ResponseTimeout(CallTimeouts.ObjectStore)]
    Task<Blob> ReadChunk(int number);

    /// <summary>Deletes it once no study uses it.</summary>
    [Alias("release")]
    [ResponseTimeout(CallTimeouts.Search)]
    Task Release(string studyId);
}

/// <summary>The size of a stored data set, and the labels that results refer to by number.</summary>
[GenerateSerializer]
[Immutable]
[Alias("data-set-manifest")]
internal sealed record DataSetManifest([property: Id(0)] int Chunks, [property: Id(1)] long Bytes, [property: Id(2)] DateOnly[] Dates, [property: Id(3)] string[] AssetIds)
{
    public bool IsSameAs(DataSetManifest? other) =>
        (Chunks, Bytes) == (other?.Chunks, other?.Bytes) && Dates.SequenceEqual(other!.Dates) && AssetIds.SequenceEqual(other.AssetIds);
}
