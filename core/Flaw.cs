namespace Portfolio.Core;

/// <summary>Something in the data that looks wrong, and may be real. There can be thousands, so only the worst are printed.</summary>
/// <param name="Kind">One word or two, as in docs/quality.md.</param>
/// <param name="Asset">Empty when it is about no one asset.</param>
/// <param name="Date">When it shows.</param>
/// <param name="Size">Ranks those of a kind: larger is worse.</param>
/// <param name="Message">The whole of it, for the user.</param>
internal sealed record Flaw(string Kind, string Asset, DateOnly? Date, double Size, string Message)
{
    public const string OfSurvivors = "With no membership history, every priced stock is in the universe. "
        + "If they are today's survivors, that looks ahead and results will look too good. See --membership.";

    private const int MostOfAKind = 5;

    /// <summary>By kind, with the worst of each first.</summary>
    public static IEnumerable<IGrouping<string, Flaw>> ByKind(IEnumerable<Flaw> flaws) =>
        flaws.Distinct().OrderByDescending(flaw => flaw.Size).GroupBy(flaw => flaw.Kind).OrderBy(kind => kind.Key, StringComparer.Ordinal);

    /// <summary>The worst of every kind, and then the next worst while there are lines left.</summary>
    public static IEnumerable<string> Digest(IEnumerable<Flaw> flaws, int lines)
    {
        var kinds = ByKind(flaws).Select(kind => kind.ToList()).ToList();
        var each = Enumerable.Range(1, MostOfAKind).LastOrDefault(most => kinds.Sum(kind => Math.Min(kind.Count, most)) <= lines, 1);
        return
            from kind in kinds
            from rank in Enumerable.Range(0, Math.Min(kind.Count, each))
            let more = rank == each - 1 ? kind.Count - each : 0
            select more > 0 ? $"{kind[rank].Message} ({more:N0} more of the kind '{kind[0].Kind}'.)" : kind[rank].Message;
    }
}
