using Portfolio.Core.Markets;
using Portfolio.Core.Numerics;
using Portfolio.Core.Risk;

namespace Portfolio.Core.Preparation;

/// <summary>Builds one date's cross-section from what was known on it. A snapshot of caps is the one exception, and the user is told.</summary>
internal sealed class SectionBuilder(Recipe recipe, Sources sources, Schedule schedule, string[] assetIds)
{
    /// <summary>The user's alphas count for a period, or this long if that is shorter, since monthly ones may meet weekly dates.</summary>
    public const int LeastAlphaLifeDays = 35;

    public CrossSection Build(DateOnly rebalance, Findings findings)
    {
        var (date, dates) = (schedule.KnownOn(rebalance), schedule.WindowOn(rebalance));
        var members = Members(date, dates);
        var ids = Array.ConvertAll(members, asset => assetIds[asset]);
        var prices = Array.ConvertAll(ids, id => sources.Prices.ByAsset[id]);
        var window = new ReturnWindow(prices, dates, schedule.DatesPerYear(dates), recipe.HalfLife);
        RiskModel risk = recipe.Risk == RiskEstimator.Pca ? PrincipalComponents.Estimate(window, recipe.Factors) : LedoitWolf.Estimate(window);

        var caps = sources.Caps is null ? null : Sizes(sources.Caps, ids, date, (series, _) => sources.CapsAreSnapshot ? 0 : series.IndexAsOf(date));
        // An asset that the latest list of weights lacks has left the benchmark.
        var weights = sources.Benchmark is null ? null : Sizes(sources.Benchmark, ids, date, (series, latest) => Array.BinarySearch(series.Dates, latest));
        var benchmark = Padded(Shares(weights ?? caps ?? [.. ids.Select(_ => 1.0)]));
        var covariances = new double[benchmark.Length];
        risk.Multiply(benchmark, covariances);
        var variance = Kernels.Dot(covariances, benchmark);
        double[] residuals = [.. ids.Select((_, asset) => Math.Max(0, risk.VarianceOf(asset) - (covariances[asset] * covariances[asset] / variance)))];

        var (monthAgo, yearAgo) = (sources.Prices.MonthsBefore(dates[^1], 1), sources.Prices.MonthsBefore(dates[^1], 12));
        var signals = sources.Alphas is null ? [.. prices.Select((series, asset) => Alphas.Of(recipe.Signal, series, (yearAgo, monthAgo, date), window.Variances[asset]))] : GivenAlphas(ids, date, findings);
        var alpha = sources.Alphas is null || recipe.AlphasAreScores ? Alphas.Scale(signals, residuals, schedule.Every.InYears) : Array.ConvertAll(signals, value => double.IsNaN(value) ? 0 : value);
        return new CrossSection(
            rebalance, members, Grouping.Of([.. ids.Select(id => sources.Sectors?.GetValueOrDefault(id, "Unknown") ?? "")]), Quintiles(caps ?? weights, ids.Length),
            Array.ConvertAll(covariances, covariance => Math.Round(covariance / variance, 8)), Padded(alpha), benchmark, risk);
    }

    private static double[] Padded(double[] values) => [.. values, .. new double[Kernels.Pad(values.Length) - values.Length]];

    private static double[] Shares(double[] sizes)
    {
        var total = sizes.Sum();
        return Array.ConvertAll(sizes, size => Math.Round(size / total, 14));
    }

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

    private int[] Members(DateOnly date, DateOnly[] window)
    {
        var needed = recipe.MinHistory ?? schedule.HistoryNeeded(window.Length - 1);
        int[] members = [.. Enumerable.Range(0, assetIds.Length).Where(asset =>
        {
            var prices = sources.Prices.ByAsset[assetIds[asset]];
            return ReturnWindow.CountReturns(prices, window[0], date) >= needed && !schedule.HasStoppedTrading(prices, date)
                && sources.Membership?.Includes(assetIds[asset], date) != false;
        })];
        var most = recipe.Risk == RiskEstimator.Pca ? InputLimits.AssetsOnADate : InputLimits.FullCovarianceAssets;
        return members.Length > 0 && members.Length <= most ? members : throw new InputException(members.Length == 0
            ? $"On {Text.Of(date)} no asset has a recent price and {needed} returns of history{(sources.Membership is null ? "" : " while it is a member")}. Check --start, --window and --min-history."
            : $"On {Text.Of(date)} there are {members.Length:N0} assets, and the limit for this risk model is {most:N0}.");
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
        var oldest = date.AddDays(-Math.Max(LeastAlphaLifeDays, (int)Math.Ceiling(366 * schedule.Every.InYears)));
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
