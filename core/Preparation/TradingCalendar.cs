namespace Portfolio.Core.Preparation;

/// <summary>The dates on which the market was open, as far as prices show.</summary>
internal static class TradingCalendar
{
    /// <summary>Those on which at least half of the assets of the past week have a price, so that one that trades at weekends adds none.</summary>
    public static DateOnly[] Of(Panel prices)
    {
        var first = prices.Dates[0].DayNumber;
        var days = prices.Dates[^1].DayNumber - first + Schedule.FreshDays + 2;
        var (priced, changeInRecent) = (new int[days], new int[days]);
        foreach (var series in prices.ByAsset.Values)
        {
            var coveredTo = 0;
            foreach (var date in series.Dates)
            {
                var day = date.DayNumber - first;
                priced[day]++;
                changeInRecent[Math.Max(day, coveredTo)]++;
                changeInRecent[coveredTo = day + Schedule.FreshDays]--;
            }
        }

        var (open, recent) = (new List<DateOnly>(), 0);
        for (var day = 0; day < days; day++)
        {
            recent += changeInRecent[day];
            if (priced[day] > 0 && 2 * priced[day] >= recent)
            {
                open.Add(DateOnly.FromDayNumber(first + day));
            }
        }

        return [.. open];
    }
}
