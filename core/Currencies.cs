using System.Collections.Frozen;

namespace Portfolio.Core;

/// <summary>The codes and signs of currencies. Nothing is converted: they only tell amounts that cannot be added.</summary>
internal static class Currencies
{
    /// <summary>As a regular expression. None is a common word.</summary>
    public const string Codes = "usd|eur|gbp|jpy|chf|cad|aud|hkd|sek|nok|dkk|nzd|sgd|cny|cnh|inr|krw|twd|brl|mxn|zar|pln";

    /// <summary>Which dollar is not said.</summary>
    public const string Dollar = "$";

    private const int LongestSign = 3;

    private static readonly FrozenDictionary<string, string> ByName = new Dictionary<string, string>
    {
        [Dollar] = Dollar,
        ["US$"] = "USD",
        ["C$"] = "CAD",
        ["CA$"] = "CAD",
        ["A$"] = "AUD",
        ["AU$"] = "AUD",
        ["HK$"] = "HKD",
        ["NZ$"] = "NZD",
        ["S$"] = "SGD",
        ["NT$"] = "TWD",
        ["R$"] = "BRL",
        ["MX$"] = "MXN",
        ["\u20AC"] = "EUR",
        ["\u00A3"] = "GBP",
        ["\u00A5"] = "JPY",
        ["JP\u00A5"] = "JPY",
        ["CN\u00A5"] = "CNY",
        ["\u20B9"] = "INR",
        ["Rs"] = "INR",
        ["Rs."] = "INR",
        ["\u20A9"] = "KRW",
        ["GBp"] = "GBX",
        ["GBX"] = "GBX",
    }.Concat(Codes.ToUpperInvariant().Split('|').Select(code => KeyValuePair.Create(code, code))).ToFrozenDictionary();

    /// <summary>The code for a sign or a code; null for any other text.</summary>
    public static string? Named(string text) => ByName.GetValueOrDefault(text) ?? ByName.GetValueOrDefault(text.ToUpperInvariant());

    /// <summary>Takes a currency off either end of an amount, and gives its code. Letters need a space, since NOK1 is an id.</summary>
    public static string? Strip(ref ReadOnlySpan<char> amount)
    {
        amount = amount.Trim();
        if (amount is [] or [>= '0' and <= '9' or '-', .., >= '0' and <= '9'])
        {
            return null;
        }

        var names = ByName.GetAlternateLookup<ReadOnlySpan<char>>();
        for (var length = Math.Min(LongestSign, amount.Length - 1); length > 0; length--)
        {
            if (names.TryGetValue(amount[..length], out var code) && IsParted(amount[length - 1], amount[length]))
            {
                amount = amount[length..].TrimStart();
                return code;
            }

            if (names.TryGetValue(amount[^length..], out code) && IsParted(amount[^1], amount[^(length + 1)]))
            {
                amount = amount[..^length].TrimEnd();
                return code;
            }
        }

        return null;
    }

    private static bool IsParted(char lastOfName, char neighbour) => !char.IsLetter(lastOfName) || char.IsWhiteSpace(neighbour);
}
