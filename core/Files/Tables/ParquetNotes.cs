using System.Text.Json;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Portfolio.Core.Files.Tables;

/// <summary>What pandas and Arrow note beside a Parquet file's columns, since the format has no place for it.</summary>
internal sealed class ParquetNotes(IReadOnlyDictionary<string, string> metadata)
{
    private readonly Lazy<Apache.Arrow.Schema?> _arrow = new(() => SchemaIn(metadata.GetValueOrDefault("ARROW:schema")));
    private readonly Lazy<ILookup<string?, JsonElement>> _pandas = new(() => ColumnsIn(metadata.GetValueOrDefault("pandas")));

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
            ? TextOf(Under(Parsed(notes.GetValueOrDefault("ARROW:extension:metadata")), "freq")) ?? ""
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

    private static JsonElement Parsed(string? json)
    {
        try
        {
            return json is null ? default : JsonElement.Parse(json);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    // Undefined where a key is absent.
    private static JsonElement Under(JsonElement root, params string[] keys) => keys.Aggregate(root, (element, key) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out var inner) ? inner : default);

    private static string? TextOf(JsonElement element) => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

    private static ILookup<string?, JsonElement> ColumnsIn(string? json)
    {
        var columns = Under(Parsed(json), "columns");
        List<JsonElement> all = columns.ValueKind == JsonValueKind.Array ? [.. columns.EnumerateArray()] : [];
        return all.ToLookup(column => TextOf(Under(column, "field_name")));
    }

    private Apache.Arrow.Field? ByArrow(string column) => _arrow.Value?.FieldsLookup[column].FirstOrDefault();

    private string? ByPandas(string column, params string[] keys) => TextOf(Under(_pandas.Value[column].FirstOrDefault(), keys));
}
