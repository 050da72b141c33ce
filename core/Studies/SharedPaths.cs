using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Studies;

/// <summary>Finds the scenarios that trade as an earlier one does, since they differ only in what the optimiser never sees.</summary>
internal sealed class SharedPaths(Sweep sweep)
{
    private static readonly string[] Unseen = [RunSettings.TradingCost.Name, RiskFreeRate.Rate.Name];

    /// <summary>For each axis and point, the first point that is the same in all but those settings.</summary>
    private readonly int[][] _firstPoints = Array.ConvertAll(sweep.Plan.Axes, FirstPoints);

    /// <summary>The same, where the rate changes the trades.</summary>
    private readonly int[][] _firstAtSameRate = Array.ConvertAll(sweep.Plan.Axes, axis => FirstPoints(axis, [RunSettings.TradingCost.Name]));

    private readonly Dictionary<int[][], Dictionary<string, int>> _sampled = [];

    /// <summary>The first scenario whose portfolios this one takes. That is itself if there is no earlier one.</summary>
    public int SourceOf(int index)
    {
        var (pass, within) = (sweep.PassOf(index), index % sweep.UnstressedCount);
        var (configuration, seed) = Math.DivRem(within, sweep.Plan.Seeds.Count);
        if (pass.Stress?.Settings.Keys.All(Unseen.Contains) == true && MakeSameTrades(sweep, configuration, pass, configuration))
        {
            return SourceOf(within);
        }

        foreach (var firstPoints in (ReadOnlySpan<int[][]>)[_firstPoints, _firstAtSameRate])
        {
            var first = FirstConfiguration(firstPoints, configuration);
            if (first < configuration && MakeSameTrades(pass, first, pass, configuration))
            {
                return SourceOf(index - within + (first * sweep.Plan.Seeds.Count) + seed);
            }
        }

        return index;
    }

    private static int[] FirstPoints(Axis axis) => FirstPoints(axis, Unseen);

    private static int[] FirstPoints(Axis axis, string[] ignored)
    {
        var firsts = new Dictionary<string, int>();
        return [.. axis.Points.Select((point, place) => FirstOf(firsts, Seen(point), place))];

        string Seen(SettingValues point) => new SettingValues(point.Where(pair => !ignored.Contains(pair.Key))).ToString();
    }

    private static int FirstOf(Dictionary<string, int> firsts, string key, int place) => firsts.TryAdd(key, place) ? place : firsts[key];

    private static bool MakeSameTrades(Sweep one, int first, Sweep other, int second)
    {
        var (source, taker) = (one.Configuration(first), other.Configuration(second));
        return one.Plan.HashOfData(source.Data) == other.Plan.HashOfData(taker.Data)
            && Baseline.ChangesIn(Backtest.AsTraded(source)).SequenceEqual(Baseline.ChangesIn(Backtest.AsTraded(taker)));
    }

    private int FirstConfiguration(int[][] firstPoints, int configuration)
    {
        if (sweep.ConfigurationCount == Sweep.GridSize(sweep.Plan.Axes))
        {
            return Points(configuration).Index().Aggregate(0, (number, point) => (number * firstPoints[point.Index].Length) + point.Item);
        }

        // A sample may lack the first of the grid.
        if (!_sampled.TryGetValue(firstPoints, out var firsts))
        {
            firsts = _sampled[firstPoints] = [];
            var hasAlike = firstPoints.Any(points => points.Distinct().Count() < points.Length);
            for (var each = 0; hasAlike && each < sweep.ConfigurationCount; each++)
            {
                firsts.TryAdd(string.Join(' ', Points(each)), each);
            }
        }

        return firsts.Count == 0 ? configuration : firsts[string.Join(' ', Points(configuration))];

        IEnumerable<int> Points(int number) => sweep.Coordinates(number).Select((point, axis) => firstPoints[axis][point]);
    }
}
