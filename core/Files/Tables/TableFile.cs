namespace Portfolio.Core.Files.Tables;

/// <summary>The one way in for every table that the product reads.</summary>
internal static class TableFile
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".parquet", ".xlsx"];

    public static Table Read(string path, TableSchema schema, ReadingOptions options, Findings findings) => Read(path, [schema], options, findings);

    public static Table Read(string path, TableSchema[] schemas, ReadingOptions options, Findings findings) => FileErrors.Reading(path, () =>
    {
        // By content, since a file's name may not tell the truth.
        var start = new byte[4];
        using (var file = TextFile.Open(path))
        {
            file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        }

        return start switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => ParquetSource.Read(path, schemas, options, findings),
            [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] => SpreadsheetSource.Read(path, schemas, options, findings),
            [0x1F, 0x8B, ..] => throw new InputException($"{path}: the file is compressed. Unpack it first."),
            _ => DelimitedSource.Read(path, schemas, options, findings),
        };
    });

    public static bool IsTable(string path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>The table of this name in a folder, in any case and any format; null when there is none.</summary>
    public static string? Find(string folder, string name)
    {
        var found = Directory.EnumerateFiles(folder)
            .Where(path => IsTable(path) && Path.GetFileNameWithoutExtension(path).Equals(name, StringComparison.OrdinalIgnoreCase)).Order(StringComparer.Ordinal).ToList();
        return found.Count <= 1 ? found.FirstOrDefault() : throw new InputException($"{Text.List(found)} are the same table. Keep one of them.");
    }
}
