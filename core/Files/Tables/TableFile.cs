namespace Portfolio.Core.Files.Tables;

/// <summary>The one way in for every table that the product reads.</summary>
internal static class TableFile
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt"];

    public static Table Read(string path, TableSchema schema, ReadingOptions options, Findings findings) => Read(path, [schema], options, findings);

    public static Table Read(string path, TableSchema[] schemas, ReadingOptions options, Findings findings) =>
        DelimitedSource.Read(path, schemas, options, findings);

    public static bool IsTable(string path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>The table of this name in a folder, in any case and any format; null when there is none.</summary>
    public static string? Find(string folder, string name)
    {
        var found = Directory.EnumerateFiles(folder)
            .Where(path => IsTable(path) && Path.GetFileNameWithoutExtension(path).Equals(name, StringComparison.OrdinalIgnoreCase)).Order(StringComparer.Ordinal).ToList();
        return found.Count <= 1 ? found.FirstOrDefault() : throw new InputException($"{Text.List(found)} are the same table. Keep one of them.");
    }
}
