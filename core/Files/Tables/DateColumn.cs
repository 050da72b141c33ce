namespace Portfolio.Core.Files.Tables;

/// <summary>Decides from a whole column whether its dates put the day or the month first.</summary>
internal static class DateColumn
{
    private const int EnoughWeeks = 5;

    public static DateOnly?[] Resolve(TextColumn column, string path, ReadingOptions options, Findings findings)
    {
        if (column.Spec.IsTradingDay && column.Values.All(text => DateText.ReadMonth(text) is not null))
        {
            return [.. column.Values.Select(DateText.ReadMonth)];
        }

        var dates = AsWritten(column, path, options.DateOrder, findings);
        ExchangeDays.Settle(column, dates, path, options.TimeZone, findings);
        CheckSerials(column, dates, path, findings);
        return dates;
    }

    // Days that are counted from 1904 or from 1970 come out one or two weekdays late.
    private static void CheckSerials(TextColumn column, DateOnly?[] dates, string path, Findings findings)
    {
        var weekdays = dates.Where((_, value) => DateText.IsSerial(column.Values[value])).OfType<DateOnly>()
            .CountBy(date => date.DayOfWeek).Where(weekday => weekday.Value >= EnoughWeeks).Select(weekday => weekday.Key).ToList();
        if (weekdays.Count == 5 && weekdays.Contains(DayOfWeek.Saturday) && !weekdays.Contains(DayOfWeek.Monday))
        {
            findings.Error(
                $"{path}, line {column.FirstLines[0]}: its dates are counts of days, such as {Text.Quote(column.Values[0])}. "
                + "Counted from 1900 they have Saturdays and no Mondays, so they may count from 1904 or 1970. Save them as dates.");
        }
    }

    private static DateOnly?[] AsWritten(TextColumn column, string path, DateOrder? given, Findings findings)
    {
        var texts = column.Values;
        DateOrder[] orders = given is { } order ? [order]
            : texts.Any(DateText.MightLeadWithYear) ? Enum.GetValues<DateOrder>() : [DateOrder.DayFirst, DateOrder.MonthFirst];
        var readings = orders.Select(each => texts.Select(text => DateText.Read(text, each)).ToArray())
            .GroupBy(dates => dates.Count(date => date is null)).MinBy(group => group.Key)!.ToList();
        var dates = readings[0];
        for (var value = 0; value < texts.Count; value++)
        {
            if (dates[value] is null)
            {
                var isOtherOrder = Enum.GetValues<DateOrder>().Any(each => DateText.Read(texts[value], each) is not null);
                var cause = isOtherOrder ? $"has its day and month in another order than {(given is null ? "the rest of the column" : "was asked for")}" : "is not a date";
                findings.Error(
                    $"{Place(value)}: {Text.Quote(texts[value])} {cause}. Dates such as 2007-01-03 always work.", $"date {path}");
            }
            else if (readings.Find(other => other[value] is not null && other[value] != dates[value]) is { } rival)
            {
                throw new InputException(
                    $"{Place(value)}: {Text.Quote(texts[value])} could be {Text.Of(dates[value]!.Value)} or {Text.Of(rival[value]!.Value)}, and no date in the column settles it. "
                    + $"Say which with --date-order {(orders.Length > 2 ? "year-first, " : "")}day-first or month-first.");
            }
        }

        return dates;

        string Place(int value) => $"{path}, line {column.FirstLines[value]}";
    }
}
