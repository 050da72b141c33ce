using MathNet.Numerics.Statistics;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Files.DataSets;

/// <summary>Reads and checks a data set. Every command that takes data makes the same checks, because they are made here.</summary>
internal static class DataSetReader
{
    // The median stock's annual volatility is near 0.3. Its monthly one is under the first, and a percent over the second.
    private const double LeastAnnualVolatility = 0.1;
    private const double MostAnnualVolatility = 3;

    /// <summary>The whole data set, for backtests. Null when there are errors among the findings.</summary>
    public static Market? Read(string folder, ReadingOptions options, Findings findings, ColumnRequest? request = null, int? threads = null) =>
        findings.Attempt(() => FileErrors.Reading(folder, () =>
            Read(DataSetLayout.Of(folder), request ?? ColumnRequest.Usual, options, findings, dates => dates, withReturns: true, threads)));

    /// <summary>The same, of tables in memory.</summary>
    public static Market? Read(DataSetLayout layout, ReadingOptions options, Findings findings, ColumnRequest request) =>
        findings.Attempt(() => Read(layout, request, options, findings, dates => dates, withReturns: true, threads: null));

    /// <summary>The dates of one rebalance. It has returns only if its holdings move with them.</summary>
    public static Market? ReadFor(RebalanceDates needed, string folder, ColumnRequest request, ReadingOptions options, Findings findings) =>
        findings.Attempt(() => FileErrors.Reading(folder, () => Read(
            DataSetLayout.Of(folder), request, options, findings, dates => dates[needed.Among(dates, folder)],
            withReturns: needed.HeldSince is not null, threads: null)));

    private static Market? Read(
        DataSetLayout layout, ColumnRequest request, ReadingOptions options, Findings findings, Func<DateOnly[], DateOnly[]> choose, bool withReturns, int? threads)
    {
        options = options.Over(layout.Assumed);
        var universe = findings.Attempt(() => new UniverseTable(layout.Universe, request, options, findings));
        var risk = findings.Attempt<IRiskSource>(() => layout.Exposures is null ? new CovarianceSource(layout, options) : new ExposureSource(layout, options, findings));
        var returns = !withReturns ? null : findings.Attempt(() =>
            layout.Returns is null && universe?.Dates.Length == 1 ? null : new ReturnsTable(layout.Returns ?? layout.ExpectedReturns, options, findings));
        if (universe is not { Dates.Length: > 0 })
        {
            return null;
        }

        returns?.CheckDates(universe.Dates, findings);
        var dates = choose(universe.Dates);
        var read = findings.InParallel(dates, (date, own) => universe.Section(date, risk, options.MissingRisk, own), threads);
        if (findings.ErrorCount > 0)
        {
            return null;
        }

        var sections = Array.ConvertAll(read, section => section!);
        var earned = returns is null ? [] : sections.Zip(dates.Skip(1), (section, end) => returns.Earned(section, end, universe.AssetIds)).ToArray();
        var market = new Market(universe.AssetIds, sections, earned, universe.Columns);
        NoteScaleOfRisk(market, layout.Exposures ?? layout.CovarianceFolder!, findings);
        NoteMissingReturns(market, layout.Returns, findings);
        NoteLengthOfYear(withReturns ? universe.Dates : [], layout.Universe, findings);
        var warnings = options.InMemory is null ? QualityFile.Read(layout.Folder, options, findings) : null;
        NoteFlaws(market, layout, returns, warnings, findings);
        var source = new MarketSource(universe.Dates, universe.ColumnsOf(market), risk!.FactorsOf(market));
        return market with { Source = source with { Warnings = warnings, HasFactorCovariance = layout.FactorCovariance is not null } };
    }

    // What prepare has named, from the prices themselves, is not named again.
    private static void NoteFlaws(Market market, DataSetLayout layout, ReturnsTable? returns, List<Flaw>? kept, Findings findings)
    {
        var own = new Findings();
        PartialLists.In(layout.Universe,
            [.. market.Sections.Select(section => (section.Date, section.Benchmark.Count(weight => weight > 0)))])
            .ToList().ForEach(own.Add);
        Spellings.NoteWithin(layout.Universe, market.AssetIds, own);
        if (returns is not null)
        {
            Spellings.Note(layout.Returns!, returns.AssetIds, layout.Universe, market.AssetIds, own);
            ReturnFlaws.Note(market, layout.Returns!, own);
        }

        var named = kept?.Select(flaw => flaw.Asset).ToHashSet() ?? [];
        own.Drop(flaw => flaw.Asset.Length == 0 ? kept?.Exists(other => other.Kind == flaw.Kind) == true : named.Contains(flaw.Asset));
        findings.Merge(own);
    }

    private static void NoteScaleOfRisk(Market market, string path, Findings findings)
    {
        var volatility = Math.Sqrt(market.Sections.Select(section => Enumerable.Range(0, section.Count).Select(section.Risk.VarianceOf).Median()).Median());
        if (volatility is < LeastAnnualVolatility or > MostAnnualVolatility)
        {
            findings.Notice($"{path}: the covariance does not look annualised: the median asset's volatility is {Text.Brief(100 * volatility)}%. The tracking-error limits take it as annual, in fractions.");
        }
    }

    // Weekends in daily data, a hole in the dates, or two dates a month.
    private static void NoteLengthOfYear(DateOnly[] dates, string path, Findings findings)
    {
        if (Calendar.PeriodsPerYear(dates) is not { } usual)
        {
            return;
        }

        var (periods, years) = (dates.Length - 1, Calendar.YearsBetween(dates[0], dates[^1]));
        if (Math.Abs((periods / usual) - years) > Math.Max(0.05 * years, 0.02))
        {
            findings.Notice($"{path}: its {periods:N0} periods come to {periods / years:G3} a year, but annual figures take {usual} a year unless periods_per_year is set.");
        }
    }

    private static void NoteMissingReturns(Market market, string? path, Findings findings)
    {
        foreach (var (period, earned) in market.Returns.Index())
        {
            var section = market.Sections[period];
            var lacking = Enumerable.Range(0, section.Count)
                .Where(asset => double.IsNaN(earned[asset]) && section.Benchmark[asset] > 0 && !section.IsHalted(asset)).ToList();
            var missing = lacking.Select(asset => Text.Quote(market.AssetIds[section.Assets[asset]])).ToList();
            if (missing.Count > 0)
            {
                var weight = lacking.Sum(asset => section.Benchmark[asset]);
                var date = Text.Of(market.Sections[period + 1].Date);
                findings.Notice(
                    $"{path}: there is no return for {Text.Sample(missing, 10)} on {date}, so 0 is used. "
                    + $"That is {weight:0.0#%} of the benchmark.", "no return");
            }
        }
    }
}
