namespace Portfolio.Core.Markets;

/// <summary>The optional columns of universe.csv that a data set has.</summary>
[Flags]
internal enum MarketColumns
{
    None = 0,
    Sector = 1,
    Size = 2,
    Beta = 4,
    Benchmark = 8,
    All = Sector | Size | Beta | Benchmark,
}

/// <summary>A data set in memory. Read-only, and shared by all scenarios of a process.</summary>
/// <param name="AssetIds">Every asset that is ever in the universe, in ordinal order.</param>
/// <param name="Sections">One for each date, in order.</param>
/// <param name="Returns">For each date but the last, what its assets earn until the next; NaN where the data has no return.</param>
/// <param name="Columns">Which optional columns were given.</param>
internal sealed record Market(string[] AssetIds, CrossSection[] Sections, double[][] Returns, MarketColumns Columns)
{
    public int PeriodCount => Sections.Length - 1;

    /// <summary>An asset's index; negative when it is never in the universe.</summary>
    public int IndexOf(string assetId) => Array.BinarySearch(AssetIds, assetId, StringComparer.Ordinal);
}
