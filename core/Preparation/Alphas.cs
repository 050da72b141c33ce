using Portfolio.Core.Numerics;

namespace Portfolio.Core.Preparation;

/// <summary>One date's alpha and further signals, as expected returns over a period.</summary>
/// <param name="known">The date.</param>
/// <param name="residualVariances">Each asset's annual variance that the benchmark does not explain.</param>
/// <param name="every">The length of a period.</param>
/// <param name="findings">Takes the notices.</param>
internal sealed class Alphas(KnownData known, double[] residualVariances, Interval every, Findings findings)
{
    /// <summary>The assumed correlation of a signal with the next residual return.</summary>
    private const double Skill = 0.05;

    /// <summary>The longest from one quarter's last business day to the next one's.</summary>
    private const int QuarterDays = 95;

    /// <summary>From a signal of prices, in which higher is better. A price that makes it wild is named by the checks of prices.</summary>
    public double[] OfSignal(double[] signals) => Scaled(Scores.Of(signals));

    /// <summary>From a team's own file of scores.</summary>
    public double[] OfScores(string name, Panel panel)
    {
        var given = Given(name, panel);
        var scores = Scores.Of(given, areFromAFile: true);
        foreach (var asset in scores.Wild)
        {
            findings.Add(new Flaw("wild score", known.Ids[asset], known.Date, Math.Min(Math.Abs(given[asset]), 1e300),
                $"{panel.Path}: on {Text.Of(known.Date)} {Text.Quote(known.Ids[asset])} scores {Text.Brief(given[asset])}, far from "
                + "the others. It counts as 3 standard deviations, and does not move theirs. If it means 'none', leave it empty."));
        }

        return Scaled(scores);
    }

    /// <summary>From one of expected returns.</summary>
    public double[] OfReturns(string name, Panel panel)
    {
        var alphas = Given(name, panel);
        if (Sample.StandardDeviation(Array.FindAll(alphas, double.IsFinite)) > 0.2)
        {
            findings.NoticeOnce(
                $"{panel.Path}: the alphas are too large to be returns over one period. "
                + "If they are scores, add --alpha-scores to have them scaled.");
        }

        return Array.ConvertAll(alphas, value => double.IsNaN(value) ? 0 : value);
    }

    // Until a second date shows the spacing, such an alpha may be quarterly.
    private static bool IsNearQuarterEnd(DateOnly date) => date.Month % 3 == 0 && date.AddDays(Schedule.LongestClosure).Month != date.Month;

    // Skill × z-score × residual volatility over a period. An asset with no signal gets 0.
    private double[] Scaled(Scores scores) => [.. scores.Z.Select((z, asset) =>
        double.IsNaN(z) ? 0 : Math.Round(Skill * z * Math.Sqrt(residualVariances[asset] * every.InYears), 10))];

    private double[] Given(string name, Panel panel)
    {
        var oldest = known.OldestThatCounts(panel, firstLifeDays: IsNearQuarterEnd(panel.Dates[0]) ? QuarterDays : 0);
        var values = known.Latest(panel, oldest);
        var missing = values.Count(double.IsNaN);
        if (missing > known.Count / 2)
        {
            findings.Notice(
                $"{panel.Path}: {missing} of {known.Count} assets have no {name} "
                + $"from {Text.Of(oldest)} to {Text.Of(known.Date)}, and get 0.",
                $"stale {name}");
        }

        return values;
    }
}
