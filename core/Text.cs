using System.Globalization;
using Fastenshtein;

namespace Portfolio.Core;

/// <summary>How values are spelt in files and messages, whatever the machine's locale.</summary>
internal static class Text
{
    /// <summary>The shortest text that reads back as the same number; empty for none.</summary>
    public static string Of(double? value) => value is { } number ? (number + 0.0).ToString(CultureInfo.InvariantCulture) : "";

    public static string Of(DateOnly date) => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>A number for a message, to four significant digits.</summary>
    public static string Brief(double value) => Of(Round(value, 4));

    /// <summary>The number that is written with only so many significant digits.</summary>
    public static double Round(double value, int digits) => double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A relative change for a message, such as -60.0%.</summary>
    public static string Change(double change) => change.ToString("+0.0%;-0.0%", CultureInfo.InvariantCulture);

    public static string Percent(double? share, int decimals = 2) => share is { } value ? Fixed(100 * value, decimals) + "%" : "";

    public static string Fixed(double? number, int decimals = 2) =>
        number is { } value ? (Math.Round(value, decimals) + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture) : "";

    public static string Count(long count, string noun)
    {
        var plural = noun.EndsWith('s') ? $"{noun}es" : $"{noun}s";
        return string.Create(CultureInfo.InvariantCulture, $"{count:N0} {(count == 1 ? noun : plural)}");
    }

    /// <summary>"a", "a and b", "a, b and c".</summary>
    public static string List(IReadOnlyList<string> items, string conjunction = "and") =>
        items.Count < 2 ? string.Concat(items) : $"{string.Join(", ", items.SkipLast(1))} {conjunction} {items[^1]}";

    /// <summary>The first few items, and how many more there are.</summary>
    public static string Sample(IReadOnlyList<string> items, int shown = 5) =>
        items.Count <= shown ? List(items) : $"{string.Join(", ", items.Take(shown))} and {items.Count - shown} more";

    /// <summary>A user's text for a message, cut short when it is long.</summary>
    public static string Quote(ReadOnlySpan<char> text) => text.Length <= 60 ? $"'{text}'" : $"'{text[..60]}...'";

    /// <summary>A name without its case, spacing or punctuation.</summary>
    public static string Normalise(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Names the choice that a misspelt word was probably meant to be, or else lists them all.</summary>
    public static string Suggest(string word, IReadOnlyList<string> choices)
    {
        if (choices.Count == 0)
        {
            return "There are none.";
        }

        var typed = word[..Math.Min(word.Length, 100)].ToLowerInvariant();
        var (nearest, distance) = choices.Select(choice => (choice, distance: Levenshtein.Distance(typed, choice.ToLowerInvariant()))).MinBy(pair => pair.distance);
        var extended = choices.Where(choice => typed.Length > 3 && choice.Contains(typed, StringComparison.OrdinalIgnoreCase)).Select(choice => $"'{choice}'").ToList();
        return distance > 1 && extended.Count > 0 ? $"Did you mean {List(extended, "or")}?"
            : distance <= Math.Max(2, typed.Length / 3) ? $"Did you mean '{nearest}'?"
            : choices.Count <= 30 ? $"The choices are {List(choices)}."
            : $"The nearest of {choices.Count:N0} choices is '{nearest}'.";
    }
}
