using System.Text.Json.Nodes;
using Portfolio.Core.Files;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;

namespace Portfolio.Client.Export;

/// <summary>Opens an export's tables in its format, and remembers what they hold.</summary>
internal sealed class TableFiles(ResultFormat format, OutputFolder output)
{
    private static readonly string[] Names = ["summary", "periods", "weights", "attribution", "configurations", "stresses"];

    private readonly List<(string Name, string File, OutputColumn[] Columns)> _opened = [];

    public ITableWriter Open(string name, OutputColumn[] columns)
    {
        var file = $"{name}.{Choices.NameOf(format)}";
        _opened.Add((name, file, columns));
        var stream = output.Create(file);
        return format == ResultFormat.Parquet ? new ParquetTableWriter(stream, columns) : new CsvWriter(stream, columns);
    }

    /// <summary>The tables in the folder that this export does not replace.</summary>
    public List<string> LeftByEarlierRuns() =>
    [
        .. Directory.GetFiles(output.Folder)
            .Where(path => Path.GetExtension(path) is ".csv" or ".parquet" && Names.Contains(Path.GetFileNameWithoutExtension(path)))
            .Where(path => !output.Writes(path))
            .Order(),
    ];

    /// <summary>CSV has no types, and an id such as 0050 must not be taken for a number.</summary>
    public JsonObject Describe() => new(_opened.Select(table => KeyValuePair.Create(table.Name, (JsonNode?)new JsonObject
    {
        ["file"] = table.File,
        ["columns"] = new JsonObject(
            table.Columns.Select(column => KeyValuePair.Create(column.Name, (JsonNode?)Choices.NameOf(column.Kind)))),
    })));
}
