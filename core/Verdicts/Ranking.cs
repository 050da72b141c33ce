namespace Portfolio.Core.Verdicts;

/// <summary>What a configuration is ranked by.</summary>
/// <param name="Mean">Of the ranking's metric, over the seeds that completed.</param>
/// <param name="HasFailures">Whether any seed failed.</param>
internal readonly record struct Score(double Mean, bool HasFailures) : IComparable<Score>
{
    /// <summary>The better is the greater. One with a failed seed is below all without, as its mean is of the survivors.</summary>
    public int CompareTo(Score other) => HasFailures == other.HasFailures ? Mean.CompareTo(other.Mean) : HasFailures ? -1 : 1;

    /// <summary>A tie goes to the one that came first.</summary>
    public bool Beats(Score? earlier) => earlier is not { } other || CompareTo(other) > 0;
}

/// <summary>The order of a study's configurations.</summary>
internal static class Ranking
{
    /// <summary>The trials that have a score, best first and with their ranks. Then other trials, failed ones, and placebos.</summary>
    /// <param name="configurations">In the order of their numbers.</param>
    public static List<ConfigurationResult> Of(IReadOnlyList<ConfigurationResult> configurations)
    {
        var isRanked = configurations.ToLookup(each => each is { IsTrial: true, Score: not null });
        var ranked = isRanked[true]
            .OrderByDescending(each => each.Score!.Value)
            .Select((each, place) => each with { Rank = place + 1 });
        var unranked = isRanked[false].OrderBy(each => !each.IsTrial).ThenBy(each => each.Seeds.Completed == 0);
        return [.. ranked, .. unranked];
    }
}
