using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation.Quality;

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

        var returns = listings.ByDate.SkipLast(1)
            .Select((universe, period) => Array.ConvertAll(universe, listing => listings.Earned(listing, period)));
        var columns = MarketColumns.Beta | MarketColumns.Benchmark | (sources.Sectors is null ? 0 : MarketColumns.Sector) | ((sources.Caps ?? sources.Benchmark) is null ? 0 : MarketColumns.Size);
        var market = new Market(listings.AssetIds, [.. sections.OfType<CrossSection>()], [.. returns], columns);
        Caveats.Note(sources, schedule, findings);
        var source = new CarriedColumns(market, sources, schedule, findings).ToSource();
        NoteFlaws(recipe, sources, schedule, listings, findings);
        return market with { Source = source with { Warnings = QualityFile.RowsOf(findings, recipe.Files) } };
    }

    // Only in the prices that reach the data set: its assets', from the first window or the first momentum on.
    private static void NoteFlaws(Recipe recipe, Sources sources, Schedule schedule, Listings listings, Findings findings)
    {
        var first = new[] { schedule.WindowOn(schedule.Dates[0])[0], schedule.Dates[0].AddYears(-1) }.Min();
        var last = schedule.TradedOn(schedule.Dates[^1]);
        var used = listings.ByDate.SelectMany(universe => universe).Select(listing => listing.Asset)
            .Distinct().Order().Select(asset => listings.AssetIds[asset]);
        foreach (var asset in used)
        {
            var flaws = new PriceFlaws(sources.Prices.Path, asset, sources.Prices.ByAsset[asset], schedule);
            var gaps = sources.Prices.HasReturns ? flaws.MissingReturns(first, last) : [];
            flaws.Between(first, last).Concat(gaps).ToList().ForEach(findings.Add);
        }

        HaltFlaws.Note(recipe, sources.Prices, schedule, listings, findings);
        HaltFlaws.NoteLateTrades(sources.Prices, schedule, listings, findings);
        BenchmarkFlaws.Note(sources, schedule, listings, findings);
        findings.Drop(sources.Corrections.Accepts);
    }
}
