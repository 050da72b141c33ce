using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Preparation;

/// <summary>A --column that is one series for all assets, such as a rate of interest in a table of date and value.</summary>
internal static partial class SharedSeries
{
    private const double LeastSurePercent = 0.2;

    /// <summary>The panel as it is, where its columns are assets.</summary>
    public static Panel IfOfNoAsset(string name, Panel panel, Panel prices, Findings findings)
    {
        if ((!panel.IsShared && panel.ByAsset.Keys.Any(prices.ByAsset.ContainsKey)) || HeaderOf(name, panel) is not { } header)
        {
            return panel;
        }

        var series = panel.ByAsset[header];
        // A file that the user has already divided keeps its header, but has small values with more decimals.
        var isPercent = !panel.HasKnownUnit && (FredRate().IsMatch(header) || Percent().IsMatch(header))
            && (series.Values.Any(value => Math.Abs(value) >= LeastSurePercent) || series.Values.All(RiskFreeRate.HasTwoDecimals));
        if (isPercent)
        {
            series = series.Select((_, percent) => Text.Round(percent / 100, 15));
        }
        else if (!panel.HasKnownUnit && (IsRate(name) || IsRate(header)) && RiskFreeRate.Doubt(series.Values) is { } doubt)
        {
            findings.Notice($"{panel.Path}: {Text.Quote(header)} {doubt}, or add {Rename.Flag(header, $"{name} (%)")}.");
        }

        var chosen = panel.ByAsset.Count > 1 || isPercent ? $", {Text.Quote(header)}" : "";
        findings.Recognised(panel.Path, $"one series for all assets{chosen}{(isPercent ? ", in percent" : "")}");
        return panel.With(prices.ByAsset.Keys.Select(asset => (asset, series))) with { Empty = [] };
    }

    public static bool IsRate(string name) => FredRate().IsMatch(name) || RateWords().IsMatch(name);

    private static string? HeaderOf(string name, Panel panel)
    {
        var named = panel.ByAsset.Keys.FirstOrDefault(header => Text.Normalise(header) == Text.Normalise(name));
        return named ?? (panel.ByAsset.Keys.ToList() is [var only] && (panel.IsShared || Text.Normalise(only) == "value" || IsRate(only))
            ? only
            : null);
    }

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
