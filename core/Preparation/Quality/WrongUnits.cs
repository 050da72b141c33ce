using MathNet.Numerics.Statistics;

namespace Portfolio.Core.Preparation.Quality;

/// <summary>Tells when a whole file is not what its flag says: returns for prices, percents for fractions, and the like.</summary>
internal static class WrongUnits
{
    private const int AssetsSampled = 200;
    private const int EnoughValues = 20;

    /// <summary>A typical move of more than this in one period is no fraction.</summary>
    private const double ImplausibleReturn = 0.4;

    public static void Check(Panel panel, Findings findings)
    {
        var sample = panel.ByAsset.Values.Where((_, at) => at % (1 + (panel.ByAsset.Count / AssetsSampled)) == 0).ToList();
        var values = sample.SelectMany(series => series.Values).Where(value => value != 0).ToArray();
        if (values.Length < EnoughValues)
        {
            return;
        }

        var (negative, typical) = (values.Count(value => value < 0) / (double)values.Length, values.Select(Math.Abs).Median());
        if (panel.HasReturns)
        {
            CheckReturns(panel, negative, typical, findings);
        }
        else if (negative > 0.25)
        {
            throw new InputException(
                $"{panel.Path}: {negative:0%} of its values are negative, so they look like returns. Give those with --returns.");
        }
        else if (2 * sample.Count(IsGrowthFactors) > sample.Count)
        {
            findings.Notice(
                $"{panel.Path}: its values keep coming back to {Text.Of(Text.Round(typical, 1))}, as growth factors do and prices do not. "
                + "If they are 1 plus a return, take the 1 off and give them with --returns.");
        }
        else if (panel.Dates.Length >= EnoughValues)
        {
            CheckBars(panel, findings);
        }
    }

    // Sites date a bar at its start, and its close is that of its end.
    private static void CheckBars(Panel panel, Findings findings)
    {
        var gap = panel.UsualGap;
        var (period, day) = gap switch
        {
            > 28 when AreNearlyAll(panel, date => date.Day <= 4) => ("month", "at the start of a month"),
            7 when AreNearlyAll(panel, date => date.DayOfWeek is DayOfWeek.Monday or DayOfWeek.Sunday) => ("week", "on a Monday or Sunday"),
            _ => (null, null),
        };
        if (period is not null)
        {
            findings.Notice(
                $"{panel.Path}: its prices are dated {day}. If each is the last of the {period} that follows, as in downloads of "
                + $"{period}ly bars, it is known a {period} early beside other files, which looks ahead: date it at the {period}'s end.");
        }
    }

    private static bool AreNearlyAll(Panel panel, Func<DateOnly, bool> test) => panel.Dates.Count(test) > 0.8 * panel.Dates.Length;

    private static void CheckReturns(Panel panel, double negative, double typical, Findings findings)
    {
        if (typical > ImplausibleReturn)
        {
            throw new InputException($"{panel.Path}: half of its returns are larger than {Text.Brief(typical)}. " + (negative > 0.05
                ? "If they are percents, add --percent."
                : "Hardly any is a loss, so they look like prices or growth factors. "
                    + "Give prices with --prices, and take 1 off a growth factor."));
        }

        var gap = panel.UsualGap;
        // A stock's typical day is 1%, and its typical month 5%.
        if (typical > 0.06 * Math.Sqrt(gap) && !panel.HasKnownUnit)
        {
            findings.Notice($"{panel.Path}: half of its returns are larger than {typical:0.0%}. If they are percents, add --percent.");
        }

        if (typical < 0.0004 * Math.Sqrt(gap))
        {
            findings.Notice(
                $"{panel.Path}: half of its returns are smaller than {typical:0.000%}. Fractions may have been read as percents.");
        }

        if (AreNearlyAll(panel, date => gap > 28 ? date.Day <= 4 : gap == 7 && date.DayOfWeek is DayOfWeek.Monday))
        {
            findings.Notice(
                $"{panel.Path}: its returns are dated at the start of a {(gap > 28 ? "month" : "week")}. "
                + "Each is taken to have been earned by its date. "
                + "If it is a forward return, earned after its date, that looks ahead: date it at the end of its period.");
        }
    }

    // Neighbouring prices are close beside the range that they wander over. Growth factors are as far apart as any two.
    private static bool IsGrowthFactors(Series series)
    {
        var (values, level) = (series.Values, series.Values.Median());
        var steps = values.Zip(values.Skip(1), (from, to) => Math.Abs(to - from)).Median();
        var isNearUnity = Math.Abs(level - 1) < 0.1 || Math.Abs(level - 100) < 10;
        return values.Length >= EnoughValues && isNearUnity && steps > 0.9 * values.Select(value => Math.Abs(value - level)).Median();
    }
}
