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
        var (schedule, assetIds) = (new Schedule(recipe, sources.Prices), sources.Prices.ByAsset.Keys.ToArray());
        var builder = new SectionBuilder(recipe, sources, schedule, assetIds);
        var sections = findings.InParallel(schedule.Dates, builder.Build);
        findings.ThrowIfErrors();

        // Up to the last price, so a stock that stops trading earns its return until then.
        var returns = sections.Zip(schedule.Dates.Skip(1), (section, end) =>
            section!.Assets.Select(asset => sources.Prices.ByAsset[assetIds[asset]]).Select(prices => Math.Round((prices.AsOf(end) / prices.AsOf(section.Date)) - 1, 12)).ToArray());
        var columns = MarketColumns.Beta | MarketColumns.Benchmark | (sources.Sectors is null ? 0 : MarketColumns.Sector) | ((sources.Caps ?? sources.Benchmark) is null ? 0 : MarketColumns.Size);
        var market = new Market(assetIds, [.. sections.OfType<CrossSection>()], [.. returns], columns);
        Caveats.Note(market, sources, schedule, findings);
        return market with { Source = new CarriedColumns(market, sources, schedule, findings).ToSource() };
    }
}
