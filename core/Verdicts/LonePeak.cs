using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>Whether the winner's neighbours do much worse. Those are a step away, on one axis of numbers that a fund can choose.</summary>
internal static class LonePeak
{
    /// <summary>Of the winner's lead over its benchmark.</summary>
    private const double LeastKept = 0.5;

    /// <summary>With one, it is only the top of a slope.</summary>
    private const int LeastNeighbours = 2;

    /// <summary>All if all do much worse, or else any two on one axis that do. Best first, and empty for no peak.</summary>
    public static List<ConfigurationResult> PoorNeighbours(StudyResults results)
    {
        var rankBy = results.Study.Plan.RankBy;
        // A pool is no grid.
        if (results.Study.Pool is not null || results.Best is not { Failure: null } best || !(LeadOf(best) > 0))
        {
            return [];
        }

        // A setting that makes no difference is no support.
        var lead = LeadOf(best);
        var neighbours = NeighboursOf(best, results).Where(each => !(Math.Abs(LeadOf(each.Result) - lead) <= RankMetrics.Tie)).ToList();
        var poor = neighbours.FindAll(each => !(LeadOf(each.Result) >= LeastKept * lead));
        var onBothSides = poor.GroupBy(each => each.Axis).Where(axis => axis.Count() == 2).SelectMany(axis => axis);
        var areAllPoor = poor.Count == neighbours.Count && poor.Count >= LeastNeighbours;
        return [.. (areAllPoor ? poor : onBothSides).Select(each => each.Result)];

        double LeadOf(ConfigurationResult result)
        {
            var ofBenchmark = rankBy == RankBy.NetSharpe ? result.Benchmark?.Sharpe ?? 0 : 0;
            return result.Score is { HasFailures: false } score ? score.Mean - ofBenchmark : double.NegativeInfinity;
        }
    }

    private static IEnumerable<(int Axis, ConfigurationResult Result)> NeighboursOf(ConfigurationResult best, StudyResults results)
    {
        var sweep = results.Study.Sweep;
        var own = sweep.Coordinates(best.Number);
        var adjacent = sweep.Plan.Axes.Zip(own, PointsBeside).ToList();
        foreach (var other in results.Configurations.Where(each => each.IsTrial))
        {
            var coordinates = sweep.Coordinates(other.Number);
            var axis = own.AsSpan().CommonPrefixLength(coordinates);
            var differsOnOneAxis = axis < own.Length && own.AsSpan(axis + 1).SequenceEqual(coordinates.AsSpan(axis + 1));
            if (differsOnOneAxis && adjacent[axis].Contains(coordinates[axis]))
            {
                yield return (axis, other);
            }
        }
    }

    // By their values, whatever order the study lists them in. Settings that move together are in the order of the first that differs.
    private static List<int> PointsBeside(Axis axis, int point)
    {
        if (axis.IsRagged() || axis.SettingNames().Any(Assumptions.Include))
        {
            return [];
        }

        var values = Array.ConvertAll(axis.Points, NumbersOf);
        var ordered = Enumerable.Range(0, values.Length)
            .Where(each => !values[each].Any(double.IsNaN))
            .OrderBy(each => values[each], Comparer<double[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right)))
            .ToList();
        var place = ordered.IndexOf(point);
        return place < 0 ? [] : [.. ordered.Where((_, other) => Math.Abs(other - place) == 1)];
    }

    private static double[] NumbersOf(SettingValues point)
    {
        var settings = Baseline.Settings.Apply(point);
        return [.. point.Keys.Select(name => SettingCatalog.FindSwept(name).NumberIn(settings) ?? double.NaN)];
    }
}
