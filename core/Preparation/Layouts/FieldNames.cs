using System.Collections.Frozen;
using System.Text.RegularExpressions;
using Portfolio.Core.Files.Tables;

namespace Portfolio.Core.Preparation.Layouts;

/// <summary>The names that vendors give to a security's fields, which must not be taken for tickers.</summary>
internal static partial class FieldNames
{
    private static readonly string[] OfABar = ["open", "high", "low", "close", "volume"];

    private static readonly FrozenSet<string> Known = FrozenSet.Create(
    [
        .. OfABar.SelectMany(field => new[] { field, $"adj{field}", $"adjusted{field}", $"{field}adj", $"px{field}", $"{field}price" }),
        .. Quantity.Prices.Fields, .. Quantity.Returns.Fields, .. Quantity.Caps.Fields,
        "dividend", "dividends", "exdividend", "divcash", "stocksplits", "splitratio", "splitfactor", "capitalgains",
        "vol", "vwap", "bid", "ask", "pxbid", "pxask", "pxmid", "openint", "turnover",
    ]);

    public static bool IsKnown(string key, Quantity quantity) => Known.Contains(key) || quantity.Fields.Contains(key);

    public static bool IsOfABar(string key) => key == "adjclose" || OfABar.Contains(key);

    /// <summary>Without its punctuation, the count that pandas adds to a name that it meets again, or Alpha Vantage's number.</summary>
    public static string KeyOf(string cell) => Text.Normalise(Repeat().Replace(cell, ""));

    /// <summary>Whether most of a row's names are those of fields.</summary>
    public static bool Prevail(IEnumerable<string> cells, Quantity quantity)
    {
        var named = cells.Where(cell => cell.Length > 0).ToList();
        return 2 * named.Count(cell => IsKnown(KeyOf(cell), quantity)) > named.Count;
    }

    public static bool IsOfDates(string cell) => Quantity.Date.Names.Select(Text.Normalise).Contains(KeyOf(cell));

    public static bool IsOfIds(string cell) => ColumnSpec.Asset.Names.Select(Text.Normalise).Contains(Text.Normalise(cell).TrimEnd('s'));

    /// <summary>The security in a name such as AAPL_date; null for a name of another form.</summary>
    public static string? OwnerOfDates(string cell) =>
        DatesOf().Match(cell) is { Success: true } match ? match.Groups["owner"].Value : null;

    /// <summary>Empty for pandas' stand-in for no name.</summary>
    public static string Given(string cell) => cell.StartsWith("Unnamed: ", StringComparison.Ordinal) ? "" : cell;

    [GeneratedRegex(@"(?<=[A-Za-z])\.[0-9]+$|^[1-9]\. ")]
    private static partial Regex Repeat();

    [GeneratedRegex("^(dates?[-_. ]+(?<owner>.+)|(?<owner>.+?)[-_. ]+dates?)$", RegexOptions.IgnoreCase)]
    private static partial Regex DatesOf();
}
