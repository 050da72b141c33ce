using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Numerics;
using Portfolio.Core.Preparation.Layouts;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Preparation;

/// <summary>A --column that is one series for all assets, such as a rate of interest in a table of date and value.</summary>
internal static partial class SharedSeries
{
    private const double LeastSurePercent = 0.2;

    /// <summary>The market's typical move is over this in percent, and under it as a fraction, by day or by month.</summary>
    private const double MarketMoveInPercent = 0.15;

    private static readonly string[] FrenchFactors = ["mktrf", "smb", "hml", "rmw", "cma", "mom", "umd"];

    /// <summary>The panel as it is, where its columns are assets.</summary>
    public static Panel IfOfNoAsset(string name, Panel panel, Panel prices, Findings findings)
    {
        // RF is a ticker too.
        var series = panel.ByAsset.Keys.FirstOrDefault(FrenchLibrary.IsTheMarket) is { } market ? OfFactors(name, panel, market, findings)
            : panel.ByAsset.Keys.Any(prices.ByAsset.ContainsKey) ? null
            : OfOwnTable(name, panel, findings);
        return series is null ? panel : panel.With(prices.ByAsset.Keys.Select(asset => (asset, series))) with { Empty = [] };
    }

    private static Series? OfOwnTable(string name, Panel panel, Findings findings)
    {
        var sole = panel.ByAsset.Keys.ToList() is [var only] && (Text.Normalise(only) == "value" || IsRate(only)) ? only : null;
        if ((HeaderLike(name, panel) ?? sole) is not { } header)
        {
            return null;
        }

        // A file that the user has already divided keeps its header, but has small values with more decimals.
        var series = panel.ByAsset[header];
        var couldBePercent = series.Values.Any(value => Math.Abs(value) >= LeastSurePercent)
            || series.Values.All(RiskFreeRate.HasTwoDecimals);
        var isPercent = !panel.HasKnownUnit && (FredRate().IsMatch(header) || Percent().IsMatch(header)) && couldBePercent;
        if (!isPercent && !panel.HasKnownUnit && (IsRate(name) || IsRate(header)) && RiskFreeRate.Doubt(series.Values) is { } doubt)
        {
            findings.Notice($"{panel.Path}: {Text.Quote(header)} {doubt}, or add {Rename.Flag(header, $"{name} (%)")}.");
        }

        var chosen = panel.ByAsset.Count > 1 || isPercent ? $", {Text.Quote(header)}" : "";
        findings.Recognised(panel.Path, $"one series for all assets{chosen}{(isPercent ? ", in percent" : "")}");
        return isPercent ? FromPercent(series) : series;
    }

    // The French library's, as it gives them or saved again. Its RF is what bills earned in each row's period.
    private static Series OfFactors(string name, Panel panel, string market, Findings findings)
    {
        var header = HeaderLike(name, panel) ?? (IsRate(name) ? HeaderLike("RF", panel) : null) ?? throw new InputException(
            $"{panel.Path}: this table of factors has {Text.Sample([.. panel.ByAsset.Keys.Select(each => Text.Quote(each))], 8)}. "
            + $"Name one with {Rename.Flag("COLUMN", name)}.");
        var isPercent = !panel.HasKnownUnit && panel.ByAsset[market].Values.Select(Math.Abs).Median() > MarketMoveInPercent;
        var series = isPercent ? FromPercent(panel.ByAsset[header]) : panel.ByAsset[header];
        var isRate = !FrenchFactors.Contains(Text.Normalise(header));
        var periods = panel.UsualGap switch
        {
            < 4 => 252,
            < 14 => 52,
            < 45 => 12,
            _ => 1,
        };
        var units = $"{(isPercent ? ", in percent" : "")}{(isRate ? $", compounded {Text.Count(periods, "time")} to a year" : "")}";
        findings.Recognised(panel.Path, $"one series for all assets, {Text.Quote(header)}{units}");
        return isRate ? series.Select((_, earned) => PortableMath.Pow(1 + earned, periods) - 1) : series;
    }

    private static Series FromPercent(Series series) => series.Select((_, percent) => Text.Round(percent / 100, 15));

    private static bool IsRate(string name) => FredRate().IsMatch(name) || RateWords().IsMatch(name);

    private static string? HeaderLike(string name, Panel panel) =>
        panel.ByAsset.Keys.FirstOrDefault(header => Text.Normalise(header) == Text.Normalise(name));

    // FRED's codes for Treasury yields, bills, and policy and money-market rates. All are in percent a year.
    [GeneratedRegex(
        @"^([DW]?GS[0-9]+M?O?|[DW]?TB[0-9]+(MS|WK|YR)?|DFF|EFFR|OBFR|FEDFUNDS|FF|SOFR([0-9]+DAYAVG)?|IOER|IORB|D?PRIME|DFII[0-9]+"
        + @"|(USD|EUR|GBP|JPY|CHF)(ON|[0-9]+[MW])T?D156N|IR(3TIB|STCI|LTLT)01[A-Z]{3}156N|IUDSOIA|ECB(DFR|MRRFR|ESTRVOLWGTTRMDMNRT))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FredRate();

    [GeneratedRegex(
        @"(?<![a-z])(rf|rates?|yield|t?bills?|risk.?free|libor|euribor|eonia|estr|sonia|sofr|irx|fed.?funds)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex RateWords();

    [GeneratedRegex("%|percent|(?<![a-z])pct(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Percent();
}
