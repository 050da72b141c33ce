using System.Globalization;
using System.Text.RegularExpressions;

namespace Portfolio.Core.Files.Tables;

/// <summary>Reads a date as people write it. It is the day as written, whatever time of day follows.</summary>
internal static partial class DateText
{
    private static readonly DateOnly SpreadsheetEpoch = new(1899, 12, 30);

    /// <summary>The date if figures that could go either way are in this order; null when the text is then no date.</summary>
    public static DateOnly? Read(string text, DateOrder order)
    {
        if (text is [_, _, _, _, '-', _, _, '-', _, _] && DateOnly.TryParseExact(text, "O", out var plain) && plain.Year >= 1000)
        {
            return plain;
        }

        text = Weekday().Replace(TimeOfDay().Replace(text.Trim(), ""), "");
        var parts = Parts().Matches(Ordinal().Replace(text, "")).Select(match => match.Value).ToArray();
        if (!Shape().IsMatch(text))
        {
            return null;
        }

        return parts switch
        {
            [{ Length: 8 } compact] when IsFigure(compact) => Make(compact[..4], compact[4..6], compact[6..]),
            [{ Length: 5 } serial] when IsFigure(serial) => FromSerial(Figure(serial)),
            [{ Length: 5 } serial, "0"] when IsFigure(serial) => FromSerial(Figure(serial)),
            [{ Length: 4 } year, var month, var day] when IsFigure(year) => Make(year, month, day),
            [var month, var day, var year] when !IsFigure(month) => Make(year, month, day),
            [var day, var month, var year] when !IsFigure(month) => Make(year, month, day),
            [var first, var second, var third] => order switch
            {
                DateOrder.DayFirst => Make(third, second, first),
                DateOrder.MonthFirst => Make(third, first, second),
                _ => third.Length <= 2 ? Make(first, second, third) : null,
            },
            _ => null,
        };
    }

    /// <summary>A typed file's time of no zone, to the minute. Midnight is a plain date.</summary>
    public static string Of(DateTime time) =>
        time.ToString(time.TimeOfDay.TotalMinutes < 1 ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    /// <summary>Whether it would be read as a spreadsheet's count of days.</summary>
    public static bool IsSerial(string text) => text.Split('.') is [{ Length: 5 } days, ..] && days.All(char.IsAsciiDigit);

    /// <summary>A workbook's count of days, with the time of day as its fraction; null when out of range.</summary>
    public static DateTime? FromSerial(double days) =>
        FromSerial((int)Math.Clamp(days, 0, int.MaxValue))?.ToDateTime(TimeOnly.MinValue).AddDays(days % 1);

    /// <summary>The last day of a month that is written alone, as in 200701 or 2007-01.</summary>
    public static DateOnly? ReadMonth(string text) =>
        Month().Match(text) is { Success: true, Groups: [_, var year, var month] }
            ? Make(year.Value, month.Value, "1")?.AddMonths(1).AddDays(-1)
            : null;

    /// <summary>A timestamp's time of day and its offset from UTC if it has one; null for a date alone.</summary>
    public static (TimeOnly Time, TimeSpan? Offset)? ClockOf(string text)
    {
        var parts = text.Contains(':') ? TimeOfDay().Match(text).Groups : null;
        if (parts is null || !parts["hour"].Success)
        {
            return null;
        }

        var hour = parts["half"].Success ? (Part("hour") % 12) + (parts["half"].Value is ['P' or 'p', ..] ? 12 : 0) : Part("hour");
        var offset = new TimeSpan(Part("hours"), Part("minutes"), 0) * (parts["sign"].Value == "-" ? -1 : 1);
        var isValid = hour < 24 && Part("minute") < 60 && Math.Abs(offset.TotalHours) <= 14;
        return isValid ? (new TimeOnly(hour, Part("minute")), parts["utc"].Success || parts["hours"].Success ? offset : null) : null;

        int Part(string name) => parts[name].Success ? Figure(parts[name].Value) : 0;
    }

    /// <summary>Whether a two-digit year might lead, as in 07-01-03. With slashes and points it is taken to come last.</summary>
    public static bool MightLeadWithYear(string text) => ShortIso().IsMatch(text);

    /// <summary>A date typed as an argument, which has no column to settle its order.</summary>
    public static DateOnly ReadArgument(string name, string text, DateOrder? order = null)
    {
        var readings = (order is { } given ? [given] : new[] { DateOrder.DayFirst, DateOrder.MonthFirst }).Select(each => Read(text, each)).OfType<DateOnly>().Distinct().ToList();
        return readings is [var date] && (order is not null || !MightLeadWithYear(text))
            ? date
            : throw new InputException($"{name} is {Text.Quote(text)}, which is {(readings.Count == 0 ? "not a date" : "ambiguous")}. Write it as year-month-day, such as 2007-01-03.");
    }

    // Spreadsheets count days. The range is 1927 to 2119.
    private static DateOnly? FromSerial(int days) => days is >= 10_000 and <= 80_000 ? SpreadsheetEpoch.AddDays(days) : null;

    private static DateOnly? Make(string year, string month, string day)
    {
        if (!IsFigure(year) || !IsFigure(day) || year.Length is not (2 or 4) || day.Length > 2)
        {
            return null;
        }

        var fullYear = year.Length == 2 ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(Figure(year)) : Figure(year);
        var monthNumber = IsFigure(month) ? Figure(month)
            : month.Length < 3 ? 0 : 1 + Array.FindIndex(CultureInfo.InvariantCulture.DateTimeFormat.MonthNames, name => name.StartsWith(month, StringComparison.OrdinalIgnoreCase));
        var isValid = fullYear >= 1000 && monthNumber is >= 1 and <= 12 && Figure(day) >= 1 && Figure(day) <= DateTime.DaysInMonth(fullYear, monthNumber);
        return isValid ? new DateOnly(fullYear, monthNumber, Figure(day)) : null;
    }

    private static bool IsFigure(string part) => part.Length <= 8 && char.IsAsciiDigit(part[0]);

    private static int Figure(string part) => int.Parse(part, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"(T|,?\s+)(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:[0-9]{2}([.,][0-9]+)?)?\s*(?<half>[AP]M)?"
        + @"\s*(?<utc>Z|UTC|GMT)?((?<sign>[+-])(?<hours>[0-9]{1,2})(:?(?<minutes>[0-9]{2}))?)?"
        + @"\s*[\[(]?([A-Z]{1,4}T|UTC|MSK|[A-Z]+(/[-A-Z_]+)+)?[\])]?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex("^(1[89][0-9]{2}|2[01][0-9]{2})[-/Mm]?([0-9]{2})$")]
    private static partial Regex Month();

    [GeneratedRegex(@"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", RegexOptions.IgnoreCase)]
    private static partial Regex Weekday();

    [GeneratedRegex("(?<=[0-9])(st|nd|rd|th)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Ordinal();

    [GeneratedRegex("[0-9]+|[A-Za-z]+")]
    private static partial Regex Parts();

    [GeneratedRegex(@"^[0-9A-Za-z][-0-9A-Za-z/.,_\s]*$")]
    private static partial Regex Shape();

    [GeneratedRegex(@"^[0-9]{2}-[0-9]{2}-[0-9]{2}(?![0-9])")]
    private static partial Regex ShortIso();
}
