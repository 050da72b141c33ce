namespace Portfolio.Grains.Contracts;

/// <summary>The store is not answering, or is in the middle of a failover. A write may or may not have happened.</summary>
[GenerateSerializer]
[Alias("outage-exception")]
internal sealed class OutageException(string message) : Exception(message);
