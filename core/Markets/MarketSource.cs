namespace Portfolio.Core.Markets;

/// <summary>A column on all of a market's dates.</summary>
/// <param name="ByDate">One for each cross-section.</param>
internal sealed record SourceColumn(Column[] ByDate)
{
    /// <summary>Every label that it has anywhere, on dates that the market lacks too.</summary>
    public IReadOnlyCollection<string> Labels { get; init; } = [.. ByDate.SelectMany(column => column.Groups?.Names ?? []).Distinct()];

    /// <summary>What was odd in it.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];
}

/// <summary>What a market was made from, beyond what it holds. A column is worked out only when a setting names it.</summary>
/// <param name="Dates">All of them, even where the market has only some.</param>
/// <param name="Columns">The universe's, by name. One that cannot be used throws <see cref="InputException"/>.</param>
/// <param name="Factors">Exposures as they were given, by name.</param>
internal sealed record MarketSource(
    DateOnly[] Dates, OrderedDictionary<string, Lazy<SourceColumn>> Columns, OrderedDictionary<string, Lazy<SourceColumn>> Factors)
{
    public bool HasFactorCovariance { get; init; }

    /// <summary>Null unless it has just been prepared.</summary>
    public EstimatedFactors? Estimated { get; init; }

    /// <summary>What it was prepared with; null for a market that was not prepared.</summary>
    public IReadOnlyList<Flaw>? Warnings { get; init; }
}
