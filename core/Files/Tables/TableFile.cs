namespace Portfolio.Core.Files.Tables;

/// <summary>The one way in for every table that the product reads.</summary>
internal static class TableFile
{
    private static readonly string[] Extensions = [".csv", ".tsv", ".txt", ".parquet", ".xlsx"];

    public static Table Read(string path, TableSchema schema, ReadingOptions options, Findings findings) =>
        Read(options.InMemory is { } tables ? FromMemory(tables, path) : Unpacking.One(path), [schema], options, findings);

    /// <param name="file">Its format is told by content, since its name may not tell the truth.</param>
    /// <param name="schemas">The plain tables that it may be, earlier ones first.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="findings">Takes the problems.</param>
    /// <param name="recognise">Other layouts, which are tried first.</param>
    public static Table Read(InputFile file, TableSchema[] schemas, ReadingOptions options, Findings findings, Recogniser? recognise = null)
    {
        schemas = options.IdName is null ? schemas : Array.ConvertAll(schemas, schema => schema with { IdName = options.IdName });
        return FileErrors.Reading(file.Path, () => file.FirstBytes() switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => ParquetSource.Read(file, schemas, recognise, options, findings),
            [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] => SpreadsheetSource.Read(file, schemas, recognise, options, findings),
            _ => DelimitedSource.Read(file, schemas, recognise, options, findings),
        });
    }

    public static bool IsTable(string path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    public static bool IsPacked(string path) => Path.GetExtension(path).ToLowerInvariant() is ".gz" or ".zip";

    /// <summary>A file's name without the endings of its format and its packing.</summary>
    public static string NameOf(string path)
    {
        var name = IsPacked(path) ? Path.GetFileNameWithoutExtension(path) : Path.GetFileName(path);
        return IsTable(name) || !IsPacked(path) ? Path.GetFileNameWithoutExtension(name) : name;
    }

    /// <summary>The table of this name in a folder, in any case and any format; null when there is none. A packed one comes last.</summary>
    public static string? Find(string folder, string name)
    {
        var named = Directory.EnumerateFiles(folder)
            .Where(path => NameOf(path).Equals(name, StringComparison.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal).ToList();
        var found = named.FindAll(named.Exists(IsTable) ? IsTable : IsPacked);
        return found.Count <= 1 ? found.FirstOrDefault() : throw new InputException($"{Text.List(found)} are the same table. Keep one of them.");
    }

    private static InputFile FromMemory(IReadOnlyDictionary<string, byte[]> tables, string name) => tables.TryGetValue(name, out var bytes)
        ? InputFile.InMemory(name, bytes)
        : throw new InputException($"The data set has no {NameOf(name)}.");
}
