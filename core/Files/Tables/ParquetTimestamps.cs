using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Parquet.Schema;

namespace Portfolio.Core.Files.Tables;

/// <summary>Spells a Parquet column's timestamps as a text file would. The format keeps them in UTC, and writers note the zone beside it.</summary>
internal sealed partial class ParquetTimestamps(DataField field, IReadOnlyDictionary<string, string> metadata)
{
    private readonly bool _isInUtc = field is DateTimeDataField { DateTimeFormat: not DateTimeFormat.Date }
        && field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC != false;

    private readonly Zone _zone = ZoneByPandas(field.Name, metadata) ?? ZoneByArrow(metadata) ?? Zone.Utc;
    private readonly Dictionary<DateTime, string> _texts = [];

    public string Spell(DateTime time)
    {
        // A long table has each day thousands of times, and perhaps at different seconds.
        time = time.AddTicks(-(time.Ticks % TimeSpan.TicksPerMinute));
        if (!_texts.TryGetValue(time, out var text))
        {
            _texts[time] = text = !_isInUtc
                ? time.ToString(time == time.Date ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture)
                : _zone.At(new DateTimeOffset(time.Ticks, TimeSpan.Zero)).ToString("yyyy-MM-dd HH:mmzzz", CultureInfo.InvariantCulture);
        }

        return text;
    }

    private static Zone? ZoneByPandas(string name, IReadOnlyDictionary<string, string> metadata)
    {
        try
        {
            using var notes = JsonDocument.Parse(metadata.GetValueOrDefault("pandas", "{}"));
            var column = notes.RootElement.GetProperty("columns").EnumerateArray()
                .First(each => each.GetProperty("field_name").ValueEquals(name));
            return Zone.TryNamed(column.GetProperty("metadata").GetProperty("timezone").GetString() ?? "");
        }
        catch (Exception problem) when (problem is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    // Arrow's schema is a FlatBuffer, in which a zone's name is plain text. With several zones, this cannot tell whose is which.
    private static Zone? ZoneByArrow(IReadOnlyDictionary<string, string> metadata)
    {
        var encoded = metadata.GetValueOrDefault("ARROW:schema", "");
        var schema = new byte[encoded.Length];
        var names = Convert.TryFromBase64String(encoded, schema, out var length)
            ? ZoneName().Matches(Encoding.Latin1.GetString(schema, 0, length))
            : null;
        return names?.Select(name => name.Value).Distinct().Select(Zone.TryNamed).OfType<Zone>().ToList() is [var only]
            ? only
            : null;
    }

    [GeneratedRegex(@"(?<=\x00)([A-Z][A-Za-z]+(/[A-Z][-A-Za-z_]+)+|UTC)(?=\x00)")]
    private static partial Regex ZoneName();
}
