using System.Globalization;
using System.Text.RegularExpressions;

namespace Portfolio.Core.Rebalancing;

/// <summary>A limit that a portfolio broke, and by how much in the limit's own units.</summary>
internal readonly record struct NotedBreach(string Limit, double By);

/// <summary>The sentence in a period's note on the limits that it breaks. It is their only record, so it is read back too.</summary>
internal static partial class BreachNote
{
    private const string Opening = " This portfolio breaks ";

    /// <summary>Empty for none.</summary>
    public static string Of(IEnumerable<LimitMove> moves) =>
        moves.Select(move => move.AsBreach()).ToList() is [_, ..] breaches ? $"{Opening}{Text.List(breaches)}." : "";

    public static IEnumerable<NotedBreach> In(string note)
    {
        var opening = note.IndexOf(Opening, StringComparison.Ordinal);
        if (opening < 0)
        {
            yield break;
        }

        for (var match = OneBreach().Match(note, opening + Opening.Length); match.Success; match = match.NextMatch())
        {
            yield return new(match.Groups["limit"].Value, double.Parse(match.Groups["by"].ValueSpan, CultureInfo.InvariantCulture));
            if (match.Groups["last"].Success)
            {
                yield break;
            }
        }
    }

    // As LimitMove.AsBreach writes it. A limit's name may hold a user's column and label, with any punctuation.
    [GeneratedRegex(
        @"\G(?<limit>.+?) by (?<by>\d+(\.\d+)?(E[-+]\d+)?) \((\S+ against \S+|against the column '.*?')\)(, | and |(?<last>\.))",
        RegexOptions.Singleline | RegexOptions.ExplicitCapture)]
    private static partial Regex OneBreach();
}
