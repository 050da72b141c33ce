namespace Portfolio.Core.Files.Tables;

/// <summary>Turns timestamps into the exchange's own days. One that has its exchange's offset already shows that day.</summary>
internal static class ExchangeDays
{
    /// <summary>From this hour in UTC, the next day has begun on some exchange.</summary>
    private const int FirstDoubtfulHour = 11;

    private const int EnoughWeeks = 5;
    private const string Kind = "time zone";
    private const string Advice = "Name the exchange's zone with --time-zone, such as Asia/Tokyo; for several exchanges, the easternmost.";

    /// <summary>Moves the dates as written into the given zone, or else says where another zone may hide the day.</summary>
    public static void Settle(TextColumn column, DateOnly?[] dates, string path, string? zoneName, Findings findings)
    {
        var stamps = (
            from value in Enumerable.Range(0, dates.Length)
            let clock = dates[value] is null ? null : DateText.ClockOf(column.Values[value])
            where clock is not null
            select new Stamp(value, new(dates[value]!.Value, clock.Value.Time, clock.Value.Offset ?? default),
                clock.Value.Offset)).ToList();

        // Midnight throughout is how plain dates are saved, in whatever zone.
        var timed = stamps.FindAll(stamp => stamp.Moment.TimeOfDay != TimeSpan.Zero);
        if (timed.Count == 0)
        {
            return;
        }

        // A time with no offset is the exchange's own, unless the week is then out of place. Such a one is in UTC.
        var unzoned = timed.FindAll(stamp => stamp.Offset is null);
        if (zoneName is not null)
        {
            var (zone, areInUtc) = (Zone.Named(zoneName), IsEarly(unzoned) || IsLate(unzoned));
            foreach (var stamp in stamps.Where(stamp => stamp.Offset is not null || areInUtc))
            {
                dates[stamp.Value] = DateOnly.FromDateTime(zone.At(stamp.Moment).DateTime);
            }

            return;
        }

        var isLondon = timed.Exists(stamp => stamp.Offset == TimeSpan.FromHours(1));
        var doubtful = timed.FindAll(stamp => !isLondon && stamp.Offset == TimeSpan.Zero && stamp.Moment.Hour >= FirstDoubtfulHour);
        var notEastern = stamps.FindAll(stamp => stamp.Offset is not { Ticks: > 0 });
        if (doubtful.Count > 0)
        {
            var fact = $"{Place(doubtful[0])} is in UTC, where a midnight in the east is still the day before";
            if (IsEarly(doubtful) && column.Spec.IsTradingDay)
            {
                findings.Error($"{fact}. The file has Sundays and no Saturdays, so its values would be known a day early. {Advice}", Kind);
            }
            else
            {
                findings.Notice($"{fact}. Its dates are taken as written, which may look ahead. {Advice}", Kind);
            }
        }
        else if (IsEarly(notEastern) || IsLate(notEastern))
        {
            var week = IsEarly(notEastern) ? "Sundays and no Saturdays" : "Saturdays and no Sundays or Mondays";
            findings.Notice($"{Place(notEastern[0])} may not be in its exchange's zone, since the file has {week}. "
                + $"Its dates are taken as written, which may look ahead. {Advice}", Kind);
        }

        string Place(Stamp stamp) => $"{path}, line {column.FirstLines[stamp.Value]}: {Text.Quote(column.Values[stamp.Value])}";
    }

    private static bool IsEarly(List<Stamp> stamps) =>
        Count(stamps, DayOfWeek.Sunday) >= EnoughWeeks && Count(stamps, DayOfWeek.Monday) > 0 && Count(stamps, DayOfWeek.Saturday) == 0;

    private static bool IsLate(List<Stamp> stamps) => Count(stamps, DayOfWeek.Saturday) >= EnoughWeeks
        && Count(stamps, DayOfWeek.Friday) > 0 && Count(stamps, DayOfWeek.Sunday) + Count(stamps, DayOfWeek.Monday) == 0;

    private static int Count(List<Stamp> stamps, DayOfWeek day) => stamps.Count(stamp => stamp.Moment.DayOfWeek == day);

    private readonly record struct Stamp(int Value, DateTimeOffset Moment, TimeSpan? Offset);
}
