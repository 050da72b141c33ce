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
        NoteAssumptions(sources, schedule, findings);

        // Up to the last price, so a stock that stops trading earns its return until then.
        var returns = sections.Zip(schedule.Dates.Skip(1), (section, end) =>
            section!.Assets.Select(asset => sources.Prices.ByAsset[assetIds[asset]]).Select(prices => Math.Round((prices.AsOf(end) / prices.AsOf(section.Date)) - 1, 12)).ToArray());
        var columns = MarketColumns.Beta | MarketColumns.Benchmark | (sources.Sectors is null ? 0 : MarketColumns.Sector) | ((sources.Caps ?? sources.Benchmark) is null ? 0 : MarketColumns.Size);
        return new Market(assetIds, [.. sections.OfType<CrossSection>()], [.. returns], columns);
    }

    private static void NoteAssumptions(Sources sources, Schedule schedule, Findings findings)
    {
        if (sources.Benchmark is null && sources.Caps is null)
        {
            findings.Notice("With no market caps or benchmark weights, the benchmark is equal-weighted.");
        }

        if (sources is { CapsAreSnapshot: true, Caps: { } caps } && caps.Dates[^1] > schedule.Dates[0])
        {
            findings.Notice($"{caps.Path} looks ahead: its caps are a snapshot from as late as {Text.Of(caps.Dates[^1])}, rolled back by prices, so earlier dates know of later share counts. Give a series with --caps.");
        }

        if (sources.Membership is null && sources.Benchmark is null)
        {
            findings.Notice("With no membership history, every priced stock is in the universe. If they are today's survivors, that looks ahead and results will look too good. See --membership.");
        }

        if (schedule.Dates.Zip(schedule.Dates.Skip(1)).Count(period => sources.Prices.CountUpTo(period.First) == sources.Prices.CountUpTo(period.Second)) is > 0 and var still)
        {
            findings.Notice($"{sources.Prices.Path}: {Text.Count(still, "period")} have no new prices, so every return in them is 0. Choose an --every that suits the prices, such as 1m for month ends.");
        }
    }
}
