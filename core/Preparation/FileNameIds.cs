using System.Text.RegularExpressions;

namespace Portfolio.Core.Preparation;

/// <summary>Takes from ids that are files' names the words that a site puts around every ticker: AAPL Historical Data.</summary>
internal static partial class FileNameIds
{
    /// <summary>Only where other files know the assets by the shorter ids.</summary>
    public static Panel ToMatch(Panel prices, IEnumerable<string> otherIds, Findings findings) =>
        Shortened(prices, [.. otherIds], isLastChance: false, findings);

    /// <summary>Also where the words cannot be part of a ticker, unless other files have them too.</summary>
    public static Panel Settle(Panel prices, IEnumerable<string> otherIds, Findings findings) =>
        Shortened(prices, [.. otherIds], isLastChance: true, findings);

    private static Panel Shortened(Panel prices, HashSet<string> known, bool isLastChance, Findings findings)
    {
        List<string> names = [.. prices.ByAsset.Keys, .. prices.Empty];
        if (!prices.IsNamedByFiles || names.Count < 2 || names.Exists(known.Contains))
        {
            return prices;
        }

        // An exchange's suffix is common to all too, and may be part of the ids. So the least is cut that makes them match.
        var cuts = from head in Common(names)
                   from tail in Common(names.ConvertAll(Reversed))
                   where head + tail > 0 && names.TrueForAll(name => name.Length > head + tail)
                   orderby head + tail
                   select head..^tail;
        Range[] fitting = [.. cuts.Where(cut => names.Exists(name => known.Contains(name[cut])))];
        if (fitting is [] && isLastChance && names.TrueForAll(SiteWords().IsMatch))
        {
            fitting = [.. cuts.TakeLast(1).Where(cut => !names.Exists(name => SiteWords().IsMatch(name[cut])))];
        }

        if (fitting is not [var kept, ..])
        {
            return prices;
        }

        findings.Recognised($"{prices.Path}, the name {Text.Quote(names[0])}", $"{Text.Quote(names[0][kept])}, and the others likewise");
        return prices.WithIds(name => name[kept]) with { IsNamedByFiles = false };
    }

    // The lengths at which a start that all have in common ends between words, and 0.
    private static IEnumerable<int> Common(List<string> names)
    {
        var length = names.Min(name => name.AsSpan().CommonPrefixLength(names[0]));
        return Enumerable.Range(1, length)
            .Where(end => !char.IsLetterOrDigit(names[0][end - 1]) && (end == length || char.IsLetterOrDigit(names[0][end])))
            .Prepend(0);
    }

    private static string Reversed(string name) => string.Concat(name.Reverse());

    [GeneratedRegex("histor(y|ical)|download", RegexOptions.IgnoreCase)]
    private static partial Regex SiteWords();
}
