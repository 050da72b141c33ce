using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Analysis;

/// <summary>Finds signals that foretell returns too well to have been known. Real ones have rank correlations under 0.1.</summary>
/// <param name="market">The data.</param>
internal sealed class LookAhead(Market market)
{
    public const string Kind = "look-ahead";

    private const double TooHigh = 0.15;

    /// <summary>The mean must also be this many standard errors above what a good signal has.</summary>
    private const double Errors = 3;
    private const double Good = 0.05;

    /// <summary>An honest signal's correlation swings by this much between dates. It counts as a few dates' evidence.</summary>
    private const double UsualSwing = 0.2;
    private const int WorthDates = 3;

    /// <summary>On one date, among enough assets, this is a copy of the returns.</summary>
    private const double NearlyPerfect = 0.95;
    private const int EnoughAssets = 20;

    /// <summary>Part of a history may have been filled in later. No crash gives a signal such a mean over so many dates in a row.</summary>
    private const double TooHighInARun = 0.6;
    private const int RunLength = 6;

    private readonly RankCorrelations _correlations = new(market);

    /// <summary>What is too good in these dates' correlations, as the rest of a sentence about a signal. Null if nothing is.</summary>
    public static string? Evidence(IReadOnlyList<RankCorrelation> dates)
    {
        if (dates.Count == 0)
        {
            return null;
        }

        // The sign does not matter, since a blend may turn it.
        var mean = Sample.Mean([.. dates.Select(date => date.Value)]);
        var squares = dates.Sum(date => (date.Value - mean) * (date.Value - mean));
        var variance = (squares + (WorthDates * UsualSwing * UsualSwing)) / (dates.Count - 1 + WorthDates);
        var error = Math.Sqrt(Math.Max(variance, dates.Average(date => 1.0 / (date.Assets - 1))) / dates.Count);
        if (Math.Abs(mean) > Math.Max(TooHigh, Good + (Errors * error)))
        {
            return $"its rank correlation with the next returns is {Text.Fixed(mean)} over {Text.Count(dates.Count, "period")}";
        }

        var runs = Enumerable.Range(0, Math.Max(dates.Count - RunLength + 1, 0)).Select(first => dates.Skip(first).Take(RunLength).ToList())
            .Where(run => run.TrueForAll(date => date.Assets >= EnoughAssets))
            .Select(run => (run[0].Date, Mean: run.Average(date => date.Value)));
        if (runs.Where(run => Math.Abs(run.Mean) >= TooHighInARun).ToList() is [var (start, high), ..])
        {
            return $"its rank correlation with the next returns is {Text.Fixed(high)} over the {RunLength} periods from {Text.Of(start)}";
        }

        var copies = dates.Where(date => date.Assets >= EnoughAssets && Math.Abs(date.Value) >= NearlyPerfect).ToList();
        return copies is [var first, ..]
            ? $"its rank correlation with the next returns is {Text.Fixed(first.Value)} on {Text.Of(first.Date)}, "
                + $"and about that on {Text.Count(copies.Count, "date")} in all"
            : null;
    }

    /// <summary>Null unless the signal is too good to be true.</summary>
    /// <param name="name">Its column.</param>
    /// <param name="values">Its cells on a period's first date, with NaN for empty ones.</param>
    /// <param name="periods">The only ones whose returns are used.</param>
    /// <param name="lag">How many periods old it is when it is traded on.</param>
    public string? Warning(string name, Func<int, double[]> values, IEnumerable<int> periods, int lag = 0)
    {
        var dates = periods.Where(period => period >= lag)
            .Select(period => _correlations.Of(new RankedAssets(market.Sections[period - lag], values(period - lag)), period));
        var lagged = lag > 0 ? $", even with alpha_lag {lag}" : "";
        return Evidence([.. dates.OfType<RankCorrelation>()]) is { } evidence
            ? $"The signal {Text.Quote(name)} may look ahead{lagged}: {evidence}, where real signals have under 0.1. "
                + "Check that each value is dated when it was known."
            : null;
    }
}
