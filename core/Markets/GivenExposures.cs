namespace Portfolio.Core.Markets;

/// <summary>Exposures as the user gave them. The risk model mixes correlated factors, so a market then keeps them as further columns.</summary>
internal static class GivenExposures
{
    /// <summary>None unless the risk model's factors differ from them.</summary>
    public static IEnumerable<(string Name, SourceColumn Column)> ToKeep(Market market)
    {
        var given = market.Source is { HasFactorCovariance: true } source
            ? source.Factors.Values.Select(factor => factor.Value).ToList()
            : [];
        var areMixed = given.Index().Any(factor => market.Sections.Index().Any(date =>
            !date.Item.Risk.Split.Factors[factor.Index].SequenceEqual(factor.Item.ByDate[date.Index].Numbers)));
        return areMixed ? given.Select((column, factor) => (NameOf(factor), column)) : [];
    }

    /// <summary>Padded. Only for a section whose risk is in factor form.</summary>
    public static ReadOnlySpan<double> Of(CrossSection section, int factor) =>
        section.Further.TryGetValue(NameOf(factor), out var kept) ? kept.Numbers : section.Risk.Split.Factors[factor];

    // No column of a file has a name that starts with a space.
    public static bool IsKept(string column) => column.StartsWith(' ');

    private static string NameOf(int factor) => $" factor {factor}";
}
