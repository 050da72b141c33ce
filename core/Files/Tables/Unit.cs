using System.Text.RegularExpressions;

namespace Portfolio.Core.Files.Tables;

/// <summary>What a column is counted in, as a row under the header or the end of its name says: %, USD, or EUR m.</summary>
/// <param name="Power">Of ten, which its numbers are multiplied by.</param>
/// <param name="Currency">Its code, for money.</param>
internal sealed partial record Unit(int Power, string? Currency = null)
{
    /// <summary>Null for any other text.</summary>
    public static Unit? Of(string text)
    {
        if (Shape().Match(text) is not { Success: true, Groups: var parts })
        {
            return null;
        }

        var power = parts["thousand"].Success ? 3 : parts["million"].Success ? 6 : parts["billion"].Success ? 9 : 0;
        return parts["name"].Value.ToLowerInvariant() switch
        {
            "%" or "percent" or "pct" or "% p.a." => new(-2),
            "base" or "base ccy" => new(power, "the base currency"),
            "bp" or "bps" => new(-4),
            "" or "shares" or "points" or "index" or "ratio" or "decimal" or "fraction" or "x" or "number" or "local" => new(power),
            _ => Currencies.Named(parts["name"].Value) is { } code ? new(power, code) : null,
        };
    }

    /// <summary>A column's name without the currency at its end, as in Close (INR) or market_cap_usd; null if it has none.</summary>
    public static (string Name, string Currency)? Ending(string name)
    {
        for (var at = 1; at < name.Length; at++)
        {
            if (name[at - 1] is ' ' or '_' or '(' or '[' && Of(name[at..]) is { Currency: { } currency })
            {
                return (name[..at], currency);
            }
        }

        return null;
    }

    /// <summary>Whether a row has only known units, and a label where its date or id would be.</summary>
    public static bool IsRowOfThem(string[] row) => row.All(cell => IsLabel(cell) || Of(cell) is not null) && row.Any(IsLabel);

    /// <summary>Such as "Unit", "yyyy-mm-dd", a dash or nothing.</summary>
    public static bool IsLabel(string cell) => Label().IsMatch(cell);

    public static bool IsPercentIn(string name) => Percent().IsMatch(name);

    public double Scale(double value) => Power < 0 ? value / Math.Pow(10, -Power) : value * Math.Pow(10, Power);

    [GeneratedRegex(
        @"^[\[(]?(in[ _])?(?=[^\])])(?<name>[^0-9]{0,8}?)[ _,]*((?<thousand>k|'000s?|(?<=[^0-9][ _])000s?|thousands?)"
        + @"|(?<million>m|mn|mm|mln|mio|millions?)|(?<billion>bn|billions?))?(\s*(/|per )\s*share)?[\])]?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Shape();

    // PCT is a ticker.
    [GeneratedRegex("%|(?i:percent)|(?<![A-Za-z])[Pp]ct(?![a-z])")]
    private static partial Regex Percent();

    // UNIT, TEXT and MMM are tickers.
    [GeneratedRegex(@"^[\[(]?(|-+|[Uu]nits?:?|UNITS|[Tt]ext|(?i:currency:?|(?=.*yy)(?=.*mm)[-/.ymd]+))[\])]?$")]
    private static partial Regex Label();
}
