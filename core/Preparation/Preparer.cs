using Portfolio.Core.Files;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Preparation;

/// <summary>Builds a market from prices. docs/prepare.md states the rules.</summary>
internal static class Preparer
{
    /// <summary>Throws when there are errors.</summary>
    public static Market Prepare(Recipe recipe, ReadingOptions options, Findings findings)
    {
        var sources = Sources.Read(recipe, options, findings);
        var schedule = new Schedule(recipe, sources.Prices);
        var listings = new Listings(recipe, sources, schedule);
        var builder = new SectionBuilder(recipe, sources, schedule, listings);
        var sections = findings.InParallel([.. Enumerable.Range(0, schedule.Dates.Length)], builder.Build);
        findings.ThrowIfErrors();

        var returns = listings.ByDate.SkipLast(1).Select((universe, period) => Array.ConvertAll(universe, listing => listings.Earned(listing, period)));
        var columns = MarketColumns.Beta | MarketColumns.Benchmark | (sources.Sectors is null ? 0 : MarketColumns.Sector) | ((sources.Caps ?? sources.Benchmark) is null ? 0 : MarketColumns.Size);
        var market = new Market(listings.AssetIds, [.. sections.OfType<CrossSection>()], [.. returns], columns);
        Caveats.Note(sources, schedule, findings);
        return market with { Source = new CarriedColumns(market, sources, schedule, findings).ToSource() };
    }
}
