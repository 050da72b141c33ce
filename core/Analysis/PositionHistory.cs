using Portfolio.Core.Backtests;
using Portfolio.Core.Markets;

namespace Portfolio.Core.Analysis;

/// <summary>A weight on each date of a <see cref="PositionHistory"/>.</summary>
internal sealed record WeightPath(string Name, double[] Weights);

/// <summary>What was held over time, as the mean of the seeds that were running.</summary>
/// <param name="Dates">Of the rebalances, or of evenly spaced ones among many.</param>
/// <param name="Longs">By sector.</param>
/// <param name="Shorts">By sector, as negative weights. Empty when nothing was sold short.</param>
/// <param name="Largest">The assets with the greatest mean size.</param>
internal sealed record PositionHistory(DateOnly[] Dates, List<WeightPath> Longs, List<WeightPath> Shorts, List<WeightPath> Largest)
{
    private const int MostDates = 260;
    private const int MostAssets = 15;

    /// <param name="market">The data.</param>
    /// <param name="first">The period on which the backtests start, as the market numbers it.</param>
    /// <param name="seeds">Each one's periods, with their portfolios.</param>
    public static PositionHistory Of(Market market, int first, IReadOnlyList<List<PeriodResult>> seeds)
    {
        var periods = seeds.Max(seed => seed.Count);
        var step = (periods + MostDates - 1) / MostDates;
        int[] shown = [.. Enumerable.Range(0, periods).Where(number => number % step == 0)];
        Dictionary<string, double[]> longs = [], shorts = [], assets = [];
        foreach (var (place, number) in shown.Index())
        {
            var section = market.Sections[first + number];
            var running = seeds.Where(seed => number < seed.Count).Select(seed => seed[number].Portfolio!).ToList();
            foreach (var (asset, weight) in running.SelectMany(portfolio => portfolio.Assets.Zip(portfolio.Weights)))
            {
                var sector = section.Sectors.Names[section.Sectors.GroupOf[section.PositionOf(asset)]];
                PathOf(weight < 0 ? shorts : longs, sector)[place] += weight / running.Count;
                PathOf(assets, market.AssetIds[asset])[place] += weight / running.Count;
            }
        }

        var dates = Array.ConvertAll(shown, number => market.Sections[first + number].Date);
        return new(dates, [.. BySize(longs)], [.. BySize(shorts)], [.. BySize(assets).Take(MostAssets)]);

        double[] PathOf(Dictionary<string, double[]> paths, string name) =>
            paths.GetValueOrDefault(name) ?? (paths[name] = new double[shown.Length]);
    }

    private static IEnumerable<WeightPath> BySize(Dictionary<string, double[]> paths) =>
        paths.OrderByDescending(path => path.Value.Sum(Math.Abs)).Select(path => new WeightPath(path.Key, path.Value));
}
