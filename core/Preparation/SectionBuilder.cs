using System.Collections.Concurrent;
using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Preparation;

/// <summary>Builds one date's cross-section from what was known on it. A snapshot of caps is the one exception, and the user is told.</summary>
internal sealed class SectionBuilder(Recipe recipe, Sources sources, Schedule schedule, Listings listings)
{
    /// <summary>The longest from one quarter's last business day to the next one's.</summary>
    private const int QuarterDays = 95;

    private readonly bool _hasHalts = listings.ByDate.Any(universe => universe.Any(listing => listing.IsHalted));

    /// <summary>A window of 5,000 assets takes 60 MB, and a new one for each date would outrun the collector.</summary>
    private readonly ConcurrentBag<ReturnWindow> _spentWindows = [];

    public CrossSection Build(int number, Findings findings)
    {
        var (rebalance, universe) = (schedule.Dates[number], listings.ByDate[number]);
        var (date, dates) = (schedule.KnownOn(rebalance), schedule.WindowOn(rebalance));
        var members = Array.ConvertAll(universe, listing => listing.Asset);
        var ids = Array.ConvertAll(members, asset => listings.AssetIds[asset]);
        var prices = Array.ConvertAll(ids, id => sources.Prices.ByAsset[id]);
        var window = new ReturnWindow(
            prices, dates, schedule.DatesPerYear(dates), recipe.HalfLife, _spentWindows.TryTake(out var spent) ? spent : null);
        RiskModel risk = recipe.Risk == RiskEstimator.Pca ? PrincipalComponents.Estimate(window, recipe.Factors) : LedoitWolf.Estimate(window);
        var variances = window.Variances;
        _spentWindows.Add(window);

        var caps = sources.Caps is null ? null : Sizes(sources.Caps, ids, date, (series, _) => sources.CapsAreSnapshot ? 0 : series.IndexAsOf(date));
        // An asset that the latest list of weights lacks has left the benchmark.
        var weights = sources.Benchmark is null ? null : Sizes(sources.Benchmark, ids, date, (series, latest) => Array.BinarySearch(series.Dates, latest));
        var benchmark = Padded(
            Shares([.. universe.Select((listing, asset) => listing.IsMember ? (weights ?? caps)?[asset] ?? 1 : 0)], date));
        var covariances = new double[benchmark.Length];
        risk.Multiply(benchmark, covariances);
        var variance = Kernels.Dot(covariances, benchmark);
        double[] residuals = [.. ids.Select((_, asset) => Math.Max(0, risk.VarianceOf(asset) - (covariances[asset] * covariances[asset] / variance)))];

        var (monthAgo, yearAgo) = (schedule.MonthsBefore(dates[^1], 1), schedule.MonthsBefore(dates[^1], 12));
        var signals = sources.Alphas is not null ? GivenAlphas(ids, date, findings) : [.. prices.Select((series, asset) =>
            schedule.HasStoppedTrading(series, date)
                ? double.NaN
                : Alphas.Of(recipe.Signal, series, (yearAgo, monthAgo, date), variances[asset]))];
        var alpha = sources.Alphas is null || recipe.AlphasAreScores ? Alphas.Scale(signals, residuals, schedule.Every.InYears) : Array.ConvertAll(signals, value => double.IsNaN(value) ? 0 : value);
        var section = new CrossSection(
            rebalance, members, Grouping.Of([.. ids.Select(id => sources.Sectors?.GetValueOrDefault(id, "Unknown") ?? "")]), Quintiles(caps ?? weights, ids.Length),
            Array.ConvertAll(covariances, covariance => Math.Round(covariance / variance, 8)), Padded(alpha), benchmark, risk);
        return _hasHalts ? section.WithHalts(Padded([.. universe.Select(listing => listing.IsHalted ? 1.0 : 0)])) : section;
    }

    private static double[] Padded(double[] values) => [.. values, .. new double[Kernels.Pad(values.Length) - values.Length]];

    private static double[] Shares(double[] sizes, DateOnly date)
    {
        var total = sizes.Sum() is > 0 and var sum
            ? sum
            : throw new InputException($"On {Text.Of(date)} no member of the index has a cap or a weight.");
        return Array.ConvertAll(sizes, size => Math.Round(size / total, 14));
    }

    // Until a second date shows the spacing, such an alpha may be quarterly.
    private static bool IsNearQuarterEnd(DateOnly date) => date.Month % 3 == 0 && date.AddDays(Schedule.LongestClosure).Month != date.Month;

    // 1 is the largest, as in the paper.
    private static Grouping Quintiles(double[]? sizes, int count)
    {
        var labels = new string[count];
        foreach (var (rank, asset) in Enumerable.Range(0, count).OrderByDescending(asset => sizes?[asset]).Index())
        {
            labels[asset] = sizes is null ? "" : $"{1 + (5 * rank / count)}";
        }

        return Grouping.Of(labels);
    }

    // A cap or weight moves with the price from its own date to this one.
    private double[] Sizes(Panel panel, string[] ids, DateOnly date, Func<Series, DateOnly, int> indexOf)
    {
        var latest = panel.CountUpTo(date) > 0 ? panel.Dates[panel.CountUpTo(date) - 1] : default;
        var sizes = Array.ConvertAll(ids, id => panel.ByAsset.TryGetValue(id, out var series) && indexOf(series, latest) is >= 0 and var at
            ? series.Values[at] * (sources.Prices.ByAsset[id].AsOf(date) / sources.Prices.ByAsset[id].AsOf(series.Dates[at]))
            : 0);
        return sizes.Sum() > 0 ? sizes : throw new InputException($"{panel.Path}: no asset of the universe has a value on or before {Text.Of(date)}. The table starts on {Text.Of(panel.Dates[0])}.");
    }

    private double[] GivenAlphas(string[] ids, DateOnly date, Findings findings)
    {
        var oldest = date.AddDays(
            -schedule.LifeOf(sources.Alphas!, date, firstLifeDays: IsNearQuarterEnd(sources.Alphas!.Dates[0]) ? QuarterDays : 0));
        var alphas = Array.ConvertAll(ids, id =>
            sources.Alphas!.ByAsset.TryGetValue(id, out var series) && series.IndexAsOf(date) is >= 0 and var at && series.Dates[at] >= oldest ? series.Values[at] : double.NaN);
        if (alphas.Count(double.IsNaN) > ids.Length / 2)
        {
            findings.Notice($"{sources.Alphas!.Path}: {alphas.Count(double.IsNaN)} of {ids.Length} assets have no alpha from {Text.Of(oldest)} to {Text.Of(date)}, and get 0.", "stale alphas");
        }

        if (!recipe.AlphasAreScores && Sample.StandardDeviation(Array.FindAll(alphas, double.IsFinite)) > 0.2)
        {
            findings.NoticeOnce($"{sources.Alphas!.Path}: the alphas are too large to be returns over one period. If they are scores, add --alpha-scores to have them scaled.");
        }

        return alphas;
    }
}
