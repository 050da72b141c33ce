namespace Portfolio.Grains.Storage;

/// <summary>Gives format 1's values a checksum and changes nothing else. They can be read without, so it may be cut short.</summary>
internal static class Format1Upgrade
{
    /// <summary>Format 1's list of studies, which nothing reads now. It gets its checksum last, to show that all the rest have one.</summary>
    private const string Catalog = "catalog/all";

    private const int AtOnce = 32;

    public static async Task Run(IValueStore values, CancellationToken stop)
    {
        if (await values.Read(Catalog) is not { } catalog || Checksum.IsPresent(catalog.Bytes))
        {
            return;
        }

        foreach (var keys in (await values.Keys("")).Where(key => key != Catalog).Chunk(AtOnce))
        {
            stop.ThrowIfCancellationRequested();
            await Task.WhenAll(keys.Select(key => AddChecksum(values, key)));
        }

        await AddChecksum(values, Catalog);
        await ((await values.Keys("study/")).Count == 0 ? DropCatalog(values) : Task.CompletedTask);
    }

    /// <summary>For when a study is deleted, so that nothing is left after the last.</summary>
    public static async Task<bool> DropCatalog(IValueStore values) =>
        await values.Read(Catalog) is { } catalog && Checksum.IsPresent(catalog.Bytes) && await values.TryDelete(Catalog, catalog.Tag);

    // A write that loses a race loses it to a value that has one.
    private static async Task AddChecksum(IValueStore values, string key)
    {
        if (await values.Read(key) is var (tag, bytes) && !Checksum.IsPresent(bytes))
        {
            await values.TryWrite(key, tag, Checksum.Append(key, bytes, format: 1), Purpose.Upkeep);
        }
    }
}
