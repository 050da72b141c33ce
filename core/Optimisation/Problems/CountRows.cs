using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Problems;

/// <summary>A range for the number of names in each of some groups, as a term states it.</summary>
/// <param name="Name">The same in every problem that has it.</param>
/// <param name="GroupOf">Each asset's group.</param>
/// <param name="Ranges">By group.</param>
internal sealed record CountRule(string Name, int[] GroupOf, Interval[] Ranges);

/// <summary>The rows that count the names held in a group. Each holding adds 1 to one row of each grouping.</summary>
/// <remarks>
/// They are priced as any row is, and never met by the sort. So groupings may cross, and pricing still has one cost of entry.
/// </remarks>
internal sealed record CountRows(GroupRows[] Groupings)
{
    public bool IsEmpty => Groupings.Length == 0;

    public bool Counts(int row, int asset)
    {
        var grouping = GroupingOf(row);
        return grouping.First + grouping.GroupOf[asset] == row;
    }

    public GroupRows GroupingOf(int row)
    {
        var place = 0;
        while (Groupings[place].End <= row)
        {
            place++;
        }

        return Groupings[place];
    }

    /// <summary>Adds a name, or a share of one, to the activities of its groups.</summary>
    public void Add(int asset, double share, Span<double> activities)
    {
        foreach (var grouping in Groupings)
        {
            activities[grouping.First + grouping.GroupOf[asset]] += share;
        }
    }

    /// <summary>The same for a share of every asset.</summary>
    public void AddAll(ReadOnlySpan<double> shares, Span<double> activities)
    {
        foreach (var grouping in Groupings)
        {
            Kernels.AddScattered(activities[grouping.First..grouping.End], shares, grouping.GroupOf);
        }
    }

    /// <summary>Adds the prices of each asset's groups to its cost of being held.</summary>
    public void AddPrices(ReadOnlySpan<double> prices, Span<double> costs)
    {
        foreach (var grouping in Groupings)
        {
            Kernels.AddGathered(costs, prices[grouping.First..grouping.End], grouping.GroupOf);
        }
    }

    /// <summary>The same rows over some of the assets.</summary>
    public CountRows Of(int[] assets) => IsEmpty ? this : new(Array.ConvertAll(Groupings, grouping => grouping.Of(assets)));
}
