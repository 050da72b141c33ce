using System.Globalization;
using NodaTime;

namespace Portfolio.Core.Files.Tables;

/// <summary>A time zone. The IANA database comes with the product, since Windows and small containers have none.</summary>
internal sealed class Zone(string id, Func<DateTimeOffset, TimeSpan> offsetAt)
{
    public static readonly Zone Utc = new("UTC", _ => TimeSpan.Zero);

    public string Id => id;

    public static Zone Named(string name) => TryNamed(name)
        ?? throw new InputException(
            $"{Text.Quote(name)} is not a known time zone. Give one such as Asia/Tokyo, America/New_York, UTC or +09:00.");

    public static Zone? TryNamed(string name)
    {
        if (name is ['+' or '-', .. var size]
            && TimeSpan.TryParseExact(size, @"hh\:mm", CultureInfo.InvariantCulture, out var offset) && offset.TotalHours <= 14)
        {
            return new(name, _ => name[0] == '-' ? -offset : offset);
        }

        var known = DateTimeZoneProviders.Tzdb;
        if (known.Ids.FirstOrDefault(each => each.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } id)
        {
            var zone = known[id];
            return new(id, moment => InWholeMinutes(zone.GetUtcOffset(Instant.FromDateTimeOffset(moment))));
        }

        // Such as Windows' own names.
        return TimeZoneInfo.TryFindSystemTimeZoneById(name, out var own) ? new(own.Id, own.GetUtcOffset) : null;
    }

    /// <summary>The same moment, as this zone's clocks show it.</summary>
    public DateTimeOffset At(DateTimeOffset moment)
    {
        // The first and last days that there are stand for "none" in some files, and cannot be moved.
        return moment.Year is 1 or 9999 ? moment : moment.ToOffset(offsetAt(moment));
    }

    // Before standard time, an offset could have seconds, and be more than a DateTimeOffset takes.
    private static TimeSpan InWholeMinutes(Offset offset) => TimeSpan.FromMinutes(Math.Clamp(offset.Seconds / 60, -14 * 60, 14 * 60));
}
