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
    /// <summary>The market's typical move is over this in percent, and under it as a fraction, by day or by month.</summary>
    private const double MarketMoveInPercent = 0.15;

    private static readonly string[] FrenchFactors = ["mktrf", "smb", "hml", "rmw", "cma", "mom", "umd"];

    /// <summary>The panel as it is, where its columns are assets.</summary>
    public static Panel IfOfNoAsset(string name, Panel panel, Panel prices, TableEdits edits, Findings findings)
    {
        // RF is a ticker too.
        var series = panel.ByAsset.Keys.FirstOrDefault(FrenchLibrary.IsTheMarket) is { } market ? OfFactors(name, panel, market, findings)
            : panel.ByAsset.Keys.Any(prices.ByAsset.ContainsKey) ? null
            : OfOwnTable(name, panel, edits, findings);
        return series is null ? panel : panel.With(prices.ByAsset.Keys.Select(asset => (asset, series))) with { Empty = [] };
    }

    private static Series? OfOwnTable(string name, Panel panel, TableEdits edits, Findings findings)
    {
        var sole = panel.ByAsset.Keys.ToList() is [var only] && (Text.Normalise(only) == "value" || IsRate(only)) ? only : null;
        if ((HeaderLike(name, panel) ?? sole) is not { } header)
        {
            return null;
        }

        var series = panel.ByAsset[header];
        var names = edits.Renames.Where(rename => rename.To == header).Select(rename => rename.From).Append(header);
        var isPercent = !panel.HasKnownUnit && names.Any(each => SaysPercent(each, series));
        var isRate = IsRate(name) || IsRate(header);
        if (!isPercent && !panel.HasKnownUnit && isRate && RiskFreeRate.Doubt(series.Values) is { } doubt)
        {
            findings.Notice($"{panel.Path}: {Text.Quote(header)} {doubt}, or add {Rename.Flag(header, $"{name} (%)")}.");
        }

        // Nothing tells 0.05% from 5%, so the user must see which it became.
        series = isPercent ? FromPercent(series) : series;
        var chosen = panel.ByAsset.Count > 1 || isPercent ? $", {Text.Quote(header)}{(isPercent ? ", in percent" : "")}" : "";
        var range = isRate ? $", from {Text.Percent(series.Values.Min())} to {Text.Percent(series.Values.Max())} a year" : "";
        findings.Recognised(panel.Path, $"one series for all assets{chosen}{range}");
        return series;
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

    // A series that FRED gives to two decimals has more only if the user has already divided it.
    private static bool SaysPercent(string header, Series series) => Unit.IsPercentIn(header) || FineFredRate().IsMatch(header)
        || (RoundedFredRate().IsMatch(header) && (series.Values.Max() >= 1 || series.Values.All(RiskFreeRate.HasTwoDecimals)));

    private static Series FromPercent(Series series) => series.Select((_, percent) => Text.Round(percent / 100, 15));

    private static bool IsRate(string name) => RoundedFredRate().IsMatch(name) || FineFredRate().IsMatch(name) || RateWords().IsMatch(name);

    private static string? HeaderLike(string name, Panel panel) =>
        panel.ByAsset.Keys.FirstOrDefault(header => Text.Normalise(header) == Text.Normalise(name));

    // FRED's codes for Treasury yields, bills, and policy and money-market rates. All are in percent a year.
    [GeneratedRegex(
        "^([DW]?GS[0-9]+M?O?|[DW]?TB[0-9]+(MS|WK|YR)?|DFF|EFFR|OBFR|FEDFUNDS|FF|SOFR|IOER|IORB|D?PRIME"
        + "|DFII[0-9]+|DCP[FN][0-9]+M?|ECB(DFR|MRRFR))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex RoundedFredRate();

    [GeneratedRegex(
        "^(SOFR[0-9]+DAYAVG|[A-Z]{3}(ON|[0-9]+[MW])T?D156N|IR(3TIB|STCI|LTLT)01[A-Z]{3}156N|IUDSOIA|ECBESTRVOLWGTTRMDMNRT)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FineFredRate();

    [GeneratedRegex(
        @"(?<![a-z])(rf|rates?|yield|t?bills?|risk.?free|libor|euribor|eonia|estr|sonia|sofr|irx|fed.?funds)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex RateWords();
}
