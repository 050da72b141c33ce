using Portfolio.Core.Markets;

namespace Portfolio.Core.Preparation.Quality;

/// <summary>Names the members that the benchmark loses for want of prices, and the dates that list too few.</summary>
internal static class BenchmarkFlaws
{
    private const string Kind = "lost weight";
    private const string Bias = "The rest are scaled up. If it is a firm that failed, results will look too good.";

    public static void Note(Sources sources, Schedule schedule, Listings listings, Findings findings)
    {
        var partial = (sources.Benchmark is { } weights ? PartialLists.In(weights.Path, CountsOf(weights)) : [])
            .Concat(sources.Membership is { } members ? PartialLists.In(members.Path, members.Lists) : []);
        partial.Where(flaw => flaw.Date <= schedule.Dates[^1]).ToList().ForEach(findings.Add);

        var losses = schedule.Dates.Index()
            .SelectMany(date => LossesOn(date.Item, listings.ByDate[date.Index], sources, schedule, listings));
        var path = sources.Benchmark?.Path ?? sources.Membership?.Path ?? sources.Caps?.Path;
        foreach (var ofAsset in losses.GroupBy(loss => loss.Asset))
        {
            var worst = ofAsset.MaxBy(loss => loss.Share ?? 0)!;
            var weight = worst.Share is { } share ? $"its weight of {share:0.0#%}" : "it";
            var others = ofAsset.Count() > 1 ? $", and on {Text.Count(ofAsset.Count() - 1, "other date")}" : "";
            findings.Add(new Flaw(Kind, worst.Asset, worst.Date, worst.Share ?? 0,
                $"{path}: {Text.Quote(worst.Asset)} has {worst.Lack} on {Text.Of(worst.Date)}{others}, "
                + $"so the benchmark loses {weight}. {Bias}"));
        }
    }

    private static List<(DateOnly, int)> CountsOf(Panel weights)
    {
        var counts = weights.ByAsset.Values.SelectMany(series => series.Dates.Where((_, at) => series.Values[at] > 0))
            .CountBy(date => date).ToDictionary();
        return [.. weights.Dates.Select(date => (date, counts.GetValueOrDefault(date)))];
    }

    private static IEnumerable<Loss> LossesOn(DateOnly rebalance, Listing[] universe, Sources sources, Schedule schedule, Listings listings)
    {
        var date = schedule.KnownOn(rebalance);
        var sizes = SizesOn(date, sources).Where(size => sources.Membership?.Includes(size.Asset, date) != false).ToList();
        var (total, present) =
            (sizes.Sum(size => size.Size ?? 0), universe.Select(listing => listings.AssetIds[listing.Asset]).ToHashSet());
        // Caps alone do not say that an asset is a member before its prices start or after they end.
        var isStated = sources.Benchmark is not null || sources.Membership is not null;
        return
            from size in sizes
            where size.Size is not 0 && !present.Contains(size.Asset)
            let series = sources.Prices.ByAsset.GetValueOrDefault(size.Asset)
            where series is null || (isStated && !(sources.Prices.Endings.GetValueOrDefault(size.Asset)?.Date <= rebalance))
            let hasPrice = series?.Dates[0] <= date && !schedule.HasStoppedTrading(series, date)
            select new Loss(size.Asset, rebalance, size.Size / total, hasPrice ? "too short a history" : "no price");
    }

    private static IEnumerable<(string Asset, double? Size)> SizesOn(DateOnly date, Sources sources)
    {
        if (sources.Benchmark is { } weights)
        {
            var latest = weights.CountUpTo(date) > 0 ? weights.Dates[weights.CountUpTo(date) - 1] : default;
            return weights.ByAsset.Where(each => Array.BinarySearch(each.Value.Dates, latest) >= 0)
                .Select(each => (each.Key, (double?)each.Value.AsOf(latest)));
        }

        return (sources.Membership?.Assets ?? sources.Caps?.ByAsset.Keys ?? Enumerable.Empty<string>()).Select(asset => (asset,
            sources.Caps is null ? 1
            : sources.Caps.ByAsset.TryGetValue(asset, out var caps) && (sources.CapsAreSnapshot || caps.Dates[0] <= date) ? caps.AsOf(date)
            : (double?)null));
    }

    private sealed record Loss(string Asset, DateOnly Date, double? Share, string Lack);
}
