using System.Globalization;
using System.Text.RegularExpressions;

namespace Portfolio.Core.Files;

/// <summary>Finds ids that differ and are probably one asset. They are never joined unasked.</summary>
internal static partial class Spellings
{
    public const string Kind = "spelling";

    /// <summary>Each id of one list that the other lacks, with one of the other's that it resembles and its own list lacks.</summary>
    public static IEnumerable<(string Own, string Other)> Across(IReadOnlyCollection<string> own, IReadOnlyCollection<string> other)
    {
        var (strays, unmatched) = (own.Except(other).ToList(), other.Except(own).ToList());
        var (byKey, withoutVenue) = (unmatched.ToLookup(KeyOf), unmatched.ToLookup(id => KeyOf(Venue().Replace(id, ""))));
        return
            from id in strays
            let twin = byKey[KeyOf(id)].Concat(byKey[KeyOf(Venue().Replace(id, ""))]).Concat(withoutVenue[KeyOf(id)]).FirstOrDefault()
            where twin is not null
            select (id, twin);
    }

    public static void Note(
        string path, IReadOnlyCollection<string> own, string otherPath, IReadOnlyCollection<string> other, Findings findings)
    {
        foreach (var (id, twin) in Across(own, other))
        {
            findings.Add(
                new Flaw(Kind, twin, null, 1,
                $"{path} has {Text.Quote(id)} where {otherPath} has {Text.Quote(twin)}. Ids must match exactly, so they are two assets."));
        }

        NoteWithin(path, own, findings);
    }

    public static void NoteWithin(string path, IEnumerable<string> ids, Findings findings)
    {
        // BRK.B and BRKB may be one asset, but AB and A.B are as often two.
        foreach (var twins in ids.GroupBy(id => (KeyOf(id), id.Any(char.IsPunctuation) && id.Length < 4))
            .Where(alike => alike.Skip(1).Any()))
        {
            findings.Add(
                new Flaw(Kind, twins.First(), null, 0,
                $"{path} has {Text.List([.. twins.Select(id => Text.Quote(id))])}, which look alike and are separate assets."));
        }
    }

    /// <summary>Without case, punctuation, the zeros that a spreadsheet drops, or accented letters, which have two encodings.</summary>
    public static string KeyOf(string id)
    {
        var plain = id.EndsWith(".0", StringComparison.Ordinal) ? id[..^2] : id;
        var unaccented = plain.Where(
            (letter, at) => letter is < '\u00C0' or > '\u036F' && !(at + 1 < plain.Length && IsAccent(plain[at + 1])));
        return Text.Normalise(string.Concat(unaccented)).TrimStart('0') is { Length: > 0 } key ? key : id;
    }

    private static bool IsAccent(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.NonSpacingMark;

    [GeneratedRegex(@"( [A-Z]{2})? Equity$| [A-Z]{2}$|\.([A-Z]{2}|[LNOT])$|^[A-Z]+:", RegexOptions.IgnoreCase)]
    private static partial Regex Venue();
}
