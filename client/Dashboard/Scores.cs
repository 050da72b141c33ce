using System.Collections.Concurrent;
using Portfolio.Client.Report;
using Portfolio.Core;
using Portfolio.Core.Studies;

namespace Portfolio.Client.Dashboard;

/// <summary>Each configuration's mean score at one moment, and the heat maps that have been asked of them.</summary>
/// <param name="sweep">The study.</param>
/// <param name="means">NaN where there is none yet.</param>
/// <param name="hasFailed">Whether each has a seed that failed, which its mean leaves out.</param>
/// <param name="leader">The best configuration.</param>
internal sealed class Scores(Sweep sweep, double[] means, bool[] hasFailed, int leader)
{
    /// <summary>Neighbours on a longer axis share a cell.</summary>
    private const int MostCellsAcross = 24;

    private readonly ConcurrentDictionary<(int Across, int? Up), Lazy<byte[]>> _maps = [];
    private readonly ConcurrentDictionary<(int Across, int? Up), bool> _asked = [];

    /// <summary>A viewer asks less often than the scores change.</summary>
    private (int Across, int? Up)[] _askedBefore = [];

    public static List<int> VariedAxes(Sweep sweep) =>
        [.. Enumerable.Range(0, sweep.Plan.Axes.Length).Where(axis => sweep.Plan.Axes[axis].Points.Length > 1)];

    /// <param name="across">An axis's number. Null takes the first that varies.</param>
    /// <param name="up">Null takes the next, if there is one.</param>
    public byte[] HeatMap(int? across, int? up)
    {
        var varied = VariedAxes(sweep);
        if (varied is [] || !new[] { across, up }.OfType<int>().All(varied.Contains))
        {
            throw new InputException("x and y must be numbers of axes that the study sweeps.");
        }

        var first = across ?? varied[0];
        var axes = (first, up is null || up == first ? varied.Cast<int?>().FirstOrDefault(axis => axis != first) : up);
        _asked[axes] = true;
        return MapOf(axes);
    }

    /// <summary>Makes ahead the maps that viewers are looking at, so that none waits for a large study's.</summary>
    public void PrepareAs(Scores? earlier)
    {
        if (earlier is not null)
        {
            earlier._asked.Keys.Union(earlier._askedBefore).ToList().ForEach(axes => MapOf(axes));
            _askedBefore = [.. earlier._asked.Keys];
        }

        if (VariedAxes(sweep) is [var first, .. var rest])
        {
            MapOf((first, rest is [var second, ..] ? second : null));
        }
    }

    private byte[] MapOf((int Across, int? Up) axes) => _maps.GetOrAdd(axes, _ => new(() => Draw(axes.Across, axes.Up))).Value;

    private int CellsOn(int? axis) => axis is null ? 1 : Math.Min(sweep.Plan.Axes[axis.Value].Points.Length, MostCellsAcross);

    private int CellOf(int point, int axis) => (int)((long)point * CellsOn(axis) / sweep.Plan.Axes[axis].Points.Length);

    private byte[] Draw(int across, int? up)
    {
        var totals = new (double Sum, int Count)[CellsOn(across), CellsOn(up)];
        var failed = new SortedSet<(int X, int Y)>();
        for (var configuration = 0; configuration < means.Length; configuration++)
        {
            if (hasFailed[configuration])
            {
                failed.Add(PlaceOf(configuration));
            }

            if (!double.IsNaN(means[configuration]))
            {
                var (x, y) = PlaceOf(configuration);
                totals[x, y] = (totals[x, y].Sum + means[configuration], totals[x, y].Count + 1);
            }
        }

        var cells =
            from x in Enumerable.Range(0, CellsOn(across))
            from y in Enumerable.Range(0, CellsOn(up))
            where totals[x, y].Count > 0
            select new[] { x, y, Text.Round(totals[x, y].Sum / totals[x, y].Count, 7) };
        var (leaderX, leaderY) = PlaceOf(leader);
        return Answers.Bytes(new
        {
            X = Describe(across),
            Y = Describe(up),
            Cells = cells,
            Leader = new[] { leaderX, leaderY },
            Failed = failed.Select(place => new[] { place.X, place.Y }),
        });

        (int X, int Y) PlaceOf(int configuration)
        {
            var points = sweep.Coordinates(configuration);
            return (CellOf(points[across], across), up is { } axis ? CellOf(points[axis], axis) : 0);
        }
    }

    private object? Describe(int? axis)
    {
        if (axis is not { } number)
        {
            return null;
        }

        var own = sweep.Plan.Axes[number];
        var names = AxisEffects.PointsOf(own).ToList();
        var cells = Enumerable.Range(0, own.Points.Length).GroupBy(point => CellOf(point, number));
        return new
        {
            Axis = number,
            Name = AxisEffects.NameOf(own),
            Points = cells.Select(points => new[] { points.First(), points.Last() }.Distinct().Select(point => names[point])),
        };
    }
}
