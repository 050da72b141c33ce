using Portfolio.Core.Analysis;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Preparation.Estimators;
using Portfolio.Core.Preparation.Fundamental;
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
        var windows = new ReturnWindows(recipe.HalfLife);
        IRiskEstimator estimator = recipe.Risk switch
        {
            RiskEstimator.Pca => new PrincipalComponents(recipe.Factors),
            RiskEstimator.LedoitWolf => new LedoitWolf(),
            _ => new FundamentalModel(recipe, sources, schedule, KnownOn, findings),
        };
        var builder = new SectionBuilder(recipe, sources, schedule, listings, estimator);
        var built = findings.InParallel([.. schedule.Dates.Zip(listings.ByDate)], (date, own) =>
        {
            using var known = KnownOn(date.First, date.Second);
            return builder.Build(date.First, known, own);
        });
        findings.ThrowIfErrors();

        PreparedDate[] dates = [.. built.OfType<PreparedDate>()];
        var returns = listings.ByDate.SkipLast(1)
            .Select((universe, period) => Array.ConvertAll(universe, listing => listings.Earned(listing, period)));
        var market = new Market(listings.AssetIds, Array.ConvertAll(dates, date => date.Section), [.. returns], ColumnsOf(sources));
        Caveats.Note(recipe, sources, schedule, findings);
        var source = new CarriedColumns(market, recipe, sources, schedule, findings).ToSource(dates, estimator.FactorNames);
        if (source.Estimated is { ByDate: not null } factors)
        {
            Caveats.NoteFactors(market, factors, findings);
        }

        Caveats.NoteIdleSignals(recipe, source, findings);
        NoteLookAhead(market, source, findings);
        NoteFlaws(recipe, sources, schedule, listings, findings);
        return market with { Source = source with { Warnings = QualityFile.RowsOf(findings, recipe.Files) } };

        KnownData KnownOn(DateOnly date, Listing[] universe) => new(sources, schedule, windows, date, universe);
    }

    private static MarketColumns ColumnsOf(Sources sources) => MarketColumns.Beta | MarketColumns.Benchmark
        | (sources.Sectors is null ? 0 : MarketColumns.Sector)
        | ((sources.Caps ?? sources.Benchmark) is null ? 0 : MarketColumns.Size);

    // Any column of numbers may be used as a signal. Each warning has the last date, since it tells of all the returns.
    private static void NoteLookAhead(Market market, MarketSource source, Findings findings)
    {
        var check = new LookAhead(market);
        var columns = source.Columns.Select(column => (Name: column.Key, Cells: column.Value.Value.ByDate))
            .Prepend((CrossSection.AlphaColumn, Array.ConvertAll(market.Sections, section => new Column(section.Alpha))));
        foreach (var (name, cells) in columns.Where(column => column.Item2[0].Numbers is not null))
        {
            if (check.Warning(name, period => cells[period].Numbers!, Enumerable.Range(0, market.PeriodCount)) is { } warning)
            {
                findings.Add(new Flaw(LookAhead.Kind, "", market.Sections[^1].Date, 1, warning));
            }
        }
    }

    // Only in the prices that reach the data set: its assets', from the first window or the first signal on.
    private static void NoteFlaws(Recipe recipe, Sources sources, Schedule schedule, Listings listings, Findings findings)
    {
        var months = recipe.Signals.Select(each => each.Signal.MonthsBack).Append(recipe.Signal.MonthsBack).Append(12).Max();
        var first = new[] { schedule.WindowOn(schedule.Dates[0])[0], schedule.Dates[0].AddMonths(-months) }.Min();
        var last = schedule.TradedOn(schedule.Dates[^1]);
        var used = listings.ByDate.SelectMany(universe => universe).Select(listing => listing.Asset)
            .Distinct().Order().Select(asset => listings.AssetIds[asset]);
        foreach (var asset in used)
        {
            var flaws = new PriceFlaws(sources.Prices, asset, schedule);
            var gaps = sources.Prices.HasReturns ? flaws.MissingReturns(first, last) : [];
            flaws.Between(first, last).Concat(gaps).ToList().ForEach(findings.Add);
        }

        HaltFlaws.Note(recipe, sources.Prices, schedule, listings, findings);
        HaltFlaws.NoteLateTrades(sources.Prices, schedule, listings, findings);
        BenchmarkFlaws.Note(sources, schedule, listings, findings);
        findings.Drop(sources.Corrections.Accepts);
    }
}
