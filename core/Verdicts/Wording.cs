using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>What a study's winner and its benchmark are called, and how its figures are put in a sentence.</summary>
internal sealed class Wording(StudyResults results)
{
    private static readonly (double Size, string Name)[] Magnitudes = [(1e12, " trillion"), (1e9, " billion"), (1e6, " million")];

    /// <summary>With nothing to choose between, there is no winner.</summary>
    public string Subject
    {
        get
        {
            if (results.Capacity is { IsWholeStudy: true } && Liquidity.FundSize.NumberIn(results.Winner!.Settings) is { } size)
            {
                return $"the fund of {Money(size)}";
            }

            if (results.Study.Sweep.ConfigurationCount > 1 && results.Evidence?.Trials != 1)
            {
                return "the winner";
            }

            return results.Study.Seeds > 1 ? "this configuration" : "this backtest";
        }
    }

    public string Benchmark => results.Best switch
    {
        { IsAgainstCash: true } => "cash",
        { LacksBenchmark: true } => "a return of 0",
        _ => "its benchmark",
    };

    /// <summary>Rounded away from the bar, so that neither side reads as it.</summary>
    public static string PValue(double? value)
    {
        if (value is not { } p)
        {
            return "";
        }

        var thousandths = p < Estimate.Significance ? Math.Max(Math.Floor(1000 * p), 1) : Math.Ceiling(1000 * p);
        return Text.Fixed(thousandths / 1000, 3);
    }

    public static string Chance(double probability) => probability switch
    {
        >= 0.99 => "over 99%",
        < 0.01 => "under 1%",
        _ => Text.Percent(probability, 0),
    };

    public static string Money(double amount, int digits = 3)
    {
        var rounded = Text.Round(amount, digits);
        return Array.Find(Magnitudes, magnitude => rounded >= magnitude.Size) is (var size, { } name)
            ? Text.Brief(rounded / size) + name
            : $"{rounded:#,0.###}";
    }

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>Such as "the excess return is 3.00% a year for a fund of 10 million, and reaches 0 at about 2 billion".</summary>
    public static string Of(Capacity capacity)
    {
        var (smallest, largest) = (capacity.Points[0], capacity.Points[^1]);
        var start = $"the net excess return is {Text.Percent(smallest.ExcessReturn)} a year for a fund of {Money(smallest.FundSize)}";
        if (capacity is { Crossing: var (above, below), BreakEven: { } size })
        {
            return $"{start}, and reaches 0 at about {Money(size, digits: 2)}, "
                + $"between the {Money(above.FundSize)} and {Money(below.FundSize)} that were tried";
        }

        return largest.ExcessReturn > 0
            ? $"{start}, and is still {Text.Percent(largest.ExcessReturn)} at {Money(largest.FundSize)}, the largest with a result"
            : $"{start}, and is above 0 at no size that was tried";
    }

    /// <summary>A value of the ranking's metric.</summary>
    public string Score(double? value) => results.Study.Plan.RankBy == RankBy.NetExcessReturn ? Text.Percent(value) : Text.Fixed(value);

    public string Score(ConfigurationResult result) => Score(result.Seeds.Mean(results.Study.Plan.RankBy.Name()));

    /// <summary>A difference in the ranking's metric, with its unit.</summary>
    public string Gap(double? difference) => Score(difference) + results.Study.Plan.RankBy switch
    {
        RankBy.NetInformationRatio => " of information ratio",
        RankBy.NetSharpe => " of Sharpe ratio",
        _ => " a year",
    };

    /// <summary>Such as "beat its benchmark by 1.20%".</summary>
    public string Against(double? excess) => $"{(excess > 0 ? "beat" : "trailed")} {Benchmark} by {Text.Percent(Math.Abs(excess ?? 0))}";
}
