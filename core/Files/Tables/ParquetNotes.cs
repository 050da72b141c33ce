using System.Text.Json;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Portfolio.Core.Files.Tables;

/// <summary>What pandas and Arrow note beside a Parquet file's columns, since the format has no place for it.</summary>
internal sealed class ParquetNotes(IReadOnlyDictionary<string, string> metadata)
{
    private readonly Lazy<Apache.Arrow.Schema?> _arrow = new(() => SchemaIn(metadata.GetValueOrDefault("ARROW:schema")));

    /// <summary>The zone in which a column's timestamps are shown. They are kept in UTC.</summary>
    public Zone ZoneOf(string column) =>
        Zone.TryNamed(ByPandas(column, "metadata", "timezone") ?? "")
        ?? Zone.TryNamed((ByArrow(column)?.DataType as TimestampType)?.Timezone ?? "")
        ?? Zone.Utc;

    /// <summary>Such as D or W-FRI, for whole numbers that count pandas' periods; null for any others.</summary>
    public string? PeriodsOf(string column)
    {
        if (ByPandas(column, "numpy_type") is { } type && type.StartsWith("period[", StringComparison.Ordinal))
        {
            return type["period[".Length..].TrimEnd(']');
        }

        return ByArrow(column)?.Metadata is { } notes && notes.GetValueOrDefault("ARROW:extension:name") == "pandas.period"
            ? TextIn(notes.GetValueOrDefault("ARROW:extension:metadata"), root => root.GetProperty("freq")) ?? ""
            : null;
    }

    private static Apache.Arrow.Schema? SchemaIn(string? encoded)
    {
        if (encoded is null)
        {
            return null;
        }

        try
        {
            using var reader = new ArrowStreamReader(Convert.FromBase64String(encoded));
            return reader.Schema;
        }
        catch (Exception problem) when (problem is not OutOfMemoryException)
        {
            // It may have a type that is newer than the library, in a column that is never read.
            return null;
        }
    }

    private static string? TextIn(string? json, Func<JsonElement, JsonElement> find)
    {
        try
        {
            using var notes = json is null ? null : JsonDocument.Parse(json);
            return notes is null ? null : find(notes.RootElement).GetString();
        }
        catch (Exception problem) when (problem is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    private Apache.Arrow.Field? ByArrow(string column) => _arrow.Value?.FieldsList.FirstOrDefault(each => each.Name == column);

    private string? ByPandas(string column, params string[] keys) => TextIn(metadata.GetValueOrDefault("pandas"), root =>
    {
        var notes = root.GetProperty("columns").EnumerateArray().First(each => each.GetProperty("field_name").ValueEquals(column));
        return keys.Aggregate(notes, (element, key) => element.GetProperty(key));
    });
}
