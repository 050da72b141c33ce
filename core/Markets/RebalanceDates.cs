namespace Portfolio.Core.Markets;

/// <summary>The dates of a data set that one rebalance needs.</summary>
/// <param name="Date">That of the rebalance; null for the latest.</param>
/// <param name="HeldSince">That of holdings which move with prices until then; null if they stand as they are.</param>
/// <param name="WithHistory">Whether its alpha uses earlier dates.</param>
internal sealed record RebalanceDates(DateOnly? Date, DateOnly? HeldSince, bool WithHistory)
{
    /// <summary>The rebalance is on the last of them.</summary>
    /// <param name="dates">All that there are.</param>
    /// <param name="place">What messages call the data.</param>
    public Range Among(DateOnly[] dates, string place)
    {
        var last = Find(Date ?? dates[^1], "");
        if (HeldSince > dates[last])
        {
            throw new InputException($"The holdings are of {Text.Of(HeldSince.Value)}, after the rebalance on {Text.Of(dates[last])}.");
        }

        var first = HeldSince is { } since ? Find(since, ", which is that of the holdings") : last;
        return (WithHistory ? 0 : first)..(last + 1);

        int Find(DateOnly date, string whose)
        {
            var at = Array.BinarySearch(dates, date);
            if (at >= 0)
            {
                return at;
            }

            var nearest = dates[Math.Max(~at - 1, 0)..Math.Min(~at + 1, dates.Length)].Select(Text.Of).ToList();
            throw new InputException($"{place}: the universe has no date {Text.Of(date)}{whose}. "
                + $"The nearest {(nearest.Count == 1 ? "is" : "are")} {Text.List(nearest)}.");
        }
    }

    /// <summary>Those dates of a stored market, as if they had been read from files with only the columns that it kept.</summary>
    public Market Of(Market stored, string place)
    {
        var part = Among(stored.Dates, place);
        var columns = new OrderedDictionary<string, Lazy<SourceColumn>>();
        foreach (var name in stored.Sections[0].Further.Keys.Where(name => !GivenExposures.IsKept(name)))
        {
            var whole = new SourceColumn(Array.ConvertAll(stored.Sections, section => section.Further[name]));
            columns[name] = new(whole with { ByDate = whole.ByDate[part] });
        }

        return stored with
        {
            Sections = stored.Sections[part],
            Returns = stored.Returns[part.Start..(part.End.Value - 1)],
            Source = new MarketSource(stored.Dates, columns, []),
        };
    }
}
