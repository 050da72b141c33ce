namespace Portfolio.Grains.Contracts;

/// <param name="Bytes">In use.</param>
/// <param name="Limit">Null for none.</param>
internal sealed record StoreMemory(long Bytes, long? Limit);
