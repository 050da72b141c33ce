using System.Globalization;

namespace Portfolio.Core.Files.Tables;

/// <summary>Turns timestamps into the exchange's own days. One that has its exchange's offset already shows that day.</summary>
internal static class ExchangeDays
{
    /// <summary>From this hour in UTC, the next day has begun on some exchange.</summary>
    private const int FirstDoubtfulHour = 11;

    private const int EnoughWeeks = 5;

    public static TimeZoneInfo Zone(string name) => TryZone(name)
        ?? throw new InputException($"{Text.Quote(name)} is not a known time zone. Give one such as Asia/Tokyo, America/New_York, UTC or +09:00.");

    public static TimeZoneInfo? TryZone(string name) =>
        name is ['+' or '-', .. var size] && TimeSpan.TryParseExact(size, @"hh\:mm", CultureInfo.InvariantCulture, out var offset) && offset.TotalHours <= 14
            ? TimeZoneInfo.CreateCustomTimeZone(name, name[0] == '-' ? -offset : offset, name, name)
            : TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;

    /// <summary>Moves the dates as written into the given zone, or else says where UTC may hide the day.</summary>
    public static void Settle(TextColumn column, DateOnly?[] dates, string path, string? zoneName, Findings findings)
    {
        var stamps = (
            from value in Enumerable.Range(0, dates.Length)
            let clock = dates[value] is null ? null : DateText.ClockOf(column.Values[value])
            where clock is not null
            select (Value: value, Moment: new DateTimeOffset(dates[value]!.Value, clock.Value.Time, clock.Value.Offset))).ToList();

        // Midnight is how a plain date is saved, in whatever zone.
        var timed = stamps.FindAll(stamp => stamp.Moment.TimeOfDay != TimeSpan.Zero);
        if (zoneName is not null)
        {
            var zone = Zone(zoneName);
            timed.ForEach(stamp => dates[stamp.Value] = DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(stamp.Moment, zone).DateTime));
            return;
        }

        var isLondon = timed.Exists(stamp => stamp.Moment.Offset == TimeSpan.FromHours(1));
        var doubtful = timed.FindAll(stamp => stamp.Moment is { Offset.Ticks: 0, Hour: >= FirstDoubtfulHour });
        if (isLondon || doubtful is not [var (first, _), ..])
        {
            return;
        }

        var fact = $"{path}, line {column.FirstLines[first]}: {Text.Quote(column.Values[first])} is in UTC, where a midnight in the east is still the day before";
        var advice = "Name the exchange's zone with --time-zone, such as Asia/Tokyo; for several exchanges, the easternmost.";
        var weekdays = doubtful.CountBy(stamp => stamp.Moment.DayOfWeek).ToDictionary();
        var isShifted = weekdays.GetValueOrDefault(DayOfWeek.Sunday) >= EnoughWeeks
            && weekdays.ContainsKey(DayOfWeek.Monday)
            && !weekdays.ContainsKey(DayOfWeek.Saturday);
        if (isShifted && column.Spec.IsTradingDay)
        {
            findings.Error($"{fact}. The file has Sundays and no Saturdays, so its values would be known a day early. {advice}", "time zone");
        }
        else
        {
            findings.Notice($"{fact}. Its dates are taken as written, which may look ahead. {advice}", "time zone");
        }
    }
}
