namespace Portfolio.Core.Optimisation.Problems;

/// <summary>Counts of names by group that no limit asks for. They give the search something to branch on.</summary>
/// <remarks>
/// Where a group's range is only a few positions wide, the bound fills it with a part of a name. Deciding that asset only
/// passes the part to another, but deciding the group's count settles it.
/// </remarks>
internal static class OpenCounts
{
    /// <summary>In positions of equal weight.</summary>
    private const double Narrow = 4;

    /// <summary>For the grouping whose ranges are narrowest; null if they are wide, or it is counted already.</summary>
    public static CountRule? Of(Rows rows, int mostNames)
    {
        var (narrowest, least) = ((GroupRows?)null, Narrow / mostNames);
        foreach (var groups in rows.Sums.Groups)
        {
            var width = 0.0;
            for (var row = groups.First; row < groups.End; row++)
            {
                width += rows[row].Width / (groups.End - groups.First);
            }

            if (width < least)
            {
                (narrowest, least) = (groups, width);
            }
        }

        if (narrowest is null || Array.Exists(rows.CountRules, rule => rule.GroupOf == narrowest.GroupOf))
        {
            return null;
        }

        var count = narrowest.End - narrowest.First;
        return new CountRule($"{count} open counts", narrowest.GroupOf, [.. Enumerable.Repeat(Interval.All, count)]);
    }
}
