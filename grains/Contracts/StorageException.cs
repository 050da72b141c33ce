namespace Portfolio.Grains.Contracts;

/// <summary>The store refused a read or a write. What it already holds is intact, and the work can be tried again.</summary>
[GenerateSerializer]
[Alias("storage-exception")]
internal sealed class StorageException(string message) : Exception(message);
