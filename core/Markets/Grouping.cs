namespace Portfolio.Core.Markets;

/// <summary>One date's assets sorted into sectors, or into size quintiles.</summary>
/// <param name="Names">The groups that have members on that date, in ordinal order.</param>
/// <param name="GroupOf">Each asset's index into the names.</param>
internal sealed record Grouping(string[] Names, int[] GroupOf)
{
    public static Grouping Of(IReadOnlyList<string> labels)
    {
        var names = labels.Distinct().Order(StringComparer.Ordinal).ToArray();
        var (numberOf, groupOf) = (names.Index().ToDictionary(name => name.Item, name => name.Index), new int[labels.Count]);
        for (var asset = 0; asset < groupOf.Length; asset++)
        {
            groupOf[asset] = numberOf[labels[asset]];
        }

        return new Grouping(names, groupOf);
    }

    public double[] Totals(ReadOnlySpan<double> weights)
    {
        var totals = new double[Names.Length];
        for (var asset = 0; asset < GroupOf.Length; asset++)
        {
            totals[GroupOf[asset]] += weights[asset];
        }

        return totals;
    }
}
