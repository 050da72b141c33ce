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

    /// <summary>It lacks alpha, which only a study with other signals lets pass.</summary>
    NoAlpha = 16,
}

/// <summary>A data set in memory. Read-only, and shared by all scenarios of a process.</summary>
/// <param name="AssetIds">Every asset that is ever in the universe, in ordinal order.</param>
/// <param name="Sections">One for each date, in order.</param>
/// <param name="Returns">For each date but the last, what its assets earn until the next; NaN where the data has no return.</param>
/// <param name="Columns">Which optional columns were given.</param>
internal sealed record Market(string[] AssetIds, CrossSection[] Sections, double[][] Returns, MarketColumns Columns)
{
    /// <summary>Null once a study has taken from it what it needs.</summary>
    public MarketSource? Source { get; init; }

    public int PeriodCount => Sections.Length - 1;

    public DateOnly[] Dates => Array.ConvertAll(Sections, section => section.Date);

    /// <summary>Of the columns that every cross-section has room for, those that were given.</summary>
    public IEnumerable<string> OwnColumns => new (string Name, bool IsGiven)[]
    {
        (CrossSection.SectorColumn, Columns.HasFlag(MarketColumns.Sector)),
        (CrossSection.SizeColumn, Columns.HasFlag(MarketColumns.Size)),
        (CrossSection.BetaColumn, Columns.HasFlag(MarketColumns.Beta)),
        (CrossSection.AlphaColumn, !Columns.HasFlag(MarketColumns.NoAlpha)),
        (CrossSection.BenchmarkColumn, Columns.HasFlag(MarketColumns.Benchmark)),
    }.Where(column => column.IsGiven).Select(column => column.Name);

    /// <summary>As if its files ended on that date. Null leaves it whole.</summary>
    public Market Until(DateOnly? last)
    {
        var dates = Sections.Count(section => !(section.Date > last));
        return dates == Sections.Length ? this : this with { Sections = Sections[..dates], Returns = Returns[..(dates - 1)] };
    }

    public bool HasNumbers(string column) => Sections[0].Column(column)?.Numbers is not null;

    /// <summary>An asset's index; negative when it is never in the universe.</summary>
    public int IndexOf(string assetId) => Array.BinarySearch(AssetIds, assetId, StringComparer.Ordinal);
}
