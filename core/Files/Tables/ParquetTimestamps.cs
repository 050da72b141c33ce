using System.Globalization;
using Parquet.Meta;
using Parquet.Schema;

namespace Portfolio.Core.Files.Tables;

/// <summary>Spells a Parquet column's dates or timestamps as a text file would.</summary>
internal sealed class ParquetTimestamps(DataField field, ParquetNotes notes)
{
    private readonly SchemaElement _element = field.SchemaElement!;
    private readonly Dictionary<DateTime, string> _texts = [];

    // Null for a time of no zone.
    private readonly Zone? _zone = field is DateTimeDataField { DateTimeFormat: not DateTimeFormat.Date }
        && field.SchemaElement!.LogicalType?.TIMESTAMP?.IsAdjustedToUTC != false ? notes.ZoneOf(field.Name) : null;

    /// <summary>From its count since 1970, in the column's unit.</summary>
    public string Spell(long count)
    {
        var unit = _element.LogicalType?.TIMESTAMP?.Unit;
        var ticks = (unit?.NANOS, unit?.MICROS, _element.ConvertedType) switch
        {
            (not null, _, _) => count / TimeSpan.NanosecondsPerTick,
            (_, not null, _) or (_, _, ConvertedType.TIMESTAMP_MICROS) => checked(count * TimeSpan.TicksPerMicrosecond),
            _ => checked(count * TimeSpan.TicksPerMillisecond),
        };
        return Spell(DateTime.UnixEpoch.AddTicks(ticks));
    }

    public string Spell(DateTime time)
    {
        // A long table has each day thousands of times, and perhaps at different seconds.
        time = time.AddTicks(-(time.Ticks % TimeSpan.TicksPerMinute));
        if (!_texts.TryGetValue(time, out var text))
        {
            _texts[time] = text = _zone is null
                ? DateText.Of(time)
                : _zone.At(new DateTimeOffset(time.Ticks, TimeSpan.Zero)).ToString("yyyy-MM-dd HH:mmzzz", CultureInfo.InvariantCulture);
        }

        return text;
    }
}
