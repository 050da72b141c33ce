using System.IO.Compression;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Files;

/// <summary>Finds the tables that a path stands for: a file, a .gz, or all those in a folder or a .zip.</summary>
internal static class Unpacking
{
    /// <summary>Opening an archive reads its whole index, so entries up to this size are taken out as they are listed.</summary>
    private const int SmallEntry = 4 << 20;

    private static readonly string[] NamesOfNotes = ["readme", "license", "licence"];

    public static InputFile One(string path) => FileErrors.Reading(path, () => Of(InputFile.OnDisk(path)).Take(2).ToList() is [var only]
        ? only
        : throw new InputException($"{path}: the archive has several tables, where one is needed."));

    /// <summary>Lazy, in the order of their names, and never empty.</summary>
    public static IEnumerable<InputFile> All(string path, Findings findings)
    {
        if (!Directory.Exists(path))
        {
            return Of(InputFile.OnDisk(path));
        }

        var search = new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = 8, IgnoreInaccessible = false };
        var files = Directory.EnumerateFiles(path, "*", search).Take(InputLimits.AssetsInAll + 1).Order(StringComparer.Ordinal).ToList();
        var tables = Tables(path, files.FindAll(file => !IsHidden(Path.GetRelativePath(path, file))), file => file);
        if (files.Except(tables).Select(file => Text.Quote(Path.GetFileName(file))).ToList() is [_, ..] others)
        {
            findings.Notice(
                $"{path}: {Text.Sample(others)} {(others.Count == 1 ? "is" : "are")} left out, since the name is not that of a table.");
        }

        return tables.SelectMany(file => FileErrors.Reading(file, () => Of(InputFile.OnDisk(file)).ToList()));
    }

    private static IEnumerable<InputFile> Of(InputFile file) =>
        file.FirstBytes() is [(byte)'P', (byte)'K', 3, 4] ? Entries(file) : [Gunzipped(file)];

    private static InputFile Gunzipped(InputFile file) =>
        file.FirstBytes() is [0x1F, 0x8B, ..] ? file with { Open = () => UnpackedStream.OfGzip(file.Open()) } : file;

    private static IEnumerable<InputFile> Entries(InputFile file)
    {
        using var archive = TryOpen(file);
        var unpacked = archive?.Entries.Sum(entry => Math.Clamp(entry.Length, 0, InputLimits.UnpackedBytes + 1)) ?? 0;
        UnpackedStream.RequireModest(unpacked, file.Length());
        if (archive is null
            || archive.Entries.Any(entry => entry.FullName.Equals("[Content_Types].xml", StringComparison.OrdinalIgnoreCase)))
        {
            yield return file;
            yield break;
        }

        var entries = archive.Entries.Index()
            .Where(entry => entry.Item.Name.Length > 0 && !IsHidden(entry.Item.FullName))
            .OrderBy(entry => entry.Item.FullName, StringComparer.Ordinal).ToList();
        foreach (var (number, entry) in entries.Count == 1 ? entries : Tables(file.Path, entries, each => each.Item.Name))
        {
            var (path, length) = ($"{file.Path}/{entry.FullName}", entry.Length);
            yield return Gunzipped(
                length > SmallEntry ? new InputFile(path, () => OpenEntry(file, number), () => length) : Loaded(path, entry));
        }
    }

    // Null leaves a damaged one to the reader of workbooks, unless its name says that it is none.
    private static ZipArchive? TryOpen(InputFile file)
    {
        var stream = file.Open();
        try
        {
            return new ZipArchive(stream);
        }
        catch (InvalidDataException)
        {
            stream.Dispose();
            return TableFile.IsPacked(file.Path) ? throw new InvalidDataException("It is damaged or cut short.") : null;
        }
    }

    private static UnpackedStream OpenEntry(InputFile file, int number)
    {
        var archive = new ZipArchive(file.Open());
        return UnpackedStream.OfEntry(archive.Entries[number], archive);
    }

    private static InputFile Loaded(string path, ZipArchiveEntry entry)
    {
        using var copy = new MemoryStream();
        using var stream = UnpackedStream.OfEntry(entry);
        stream.CopyTo(copy);
        return InputFile.InMemory(path, copy.ToArray());
    }

    private static bool IsHidden(string path) =>
        path.Split('/', '\\').Any(part => part is ['.', not '.', ..] or ['~', '$', ..] or "__MACOSX");

    private static List<T> Tables<T>(string holder, List<T> files, Func<T, string> nameOf)
    {
        if (files.Count > InputLimits.AssetsInAll)
        {
            throw new InputException($"{holder}: it has more than {InputLimits.AssetsInAll:N0} files, which is the limit.");
        }

        var tables = files.FindAll(file => (TableFile.IsTable(nameOf(file)) || TableFile.IsPacked(nameOf(file)))
            && !NamesOfNotes.Contains(TableFile.NameOf(nameOf(file)), StringComparer.OrdinalIgnoreCase));
        return tables.Count > 0 ? tables : throw new InputException($"{holder}: it has no table, such as a .csv, .parquet or .xlsx file.");
    }
}
