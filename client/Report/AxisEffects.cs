using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>Each axis of a sweep, with the mean, least and most score of the ranked configurations at each of its points.</summary>
internal static class AxisEffects
{
    public static string ToJson(StudyResults results)
    {
        var (sweep, metric) = (results.Study.Sweep, results.Study.Plan.RankBy.Name());
        var scores = Array.ConvertAll(sweep.Plan.Axes, axis => Array.ConvertAll(axis.Points, _ => new List<double>()));
        foreach (var configuration in results.Ranked)
        {
            var score = configuration.Seeds.Mean(metric)!.Value;
            foreach (var (axis, point) in sweep.Coordinates(configuration.Number).Index())
            {
                scores[axis][point].Add(score);
            }
        }

        return Json.Of(sweep.Plan.Axes.Select((axis, number) => new
        {
            name = NameOf(axis),
            points = PointsOf(axis),
            effects = scores[number].Select(EffectOf),
        }));
    }

    public static string NameOf(Axis axis) => IsOfOneSetting(axis) ? axis.Points[0].Keys.Single() : axis.Name;

    public static IEnumerable<string> PointsOf(Axis axis) =>
        IsOfOneSetting(axis) ? axis.Points.Select(point => point.Values.Single()) : axis.Points.Select(NameOf);

    private static bool IsOfOneSetting(Axis axis) => axis.Points[0].Count == 1 && !axis.IsRagged();

    private static string NameOf(SettingValues point) => point.Count > 0 ? point.ToString() : Axis.BaseCase;

    private static double?[]? EffectOf(List<double> scores) =>
        scores is [] ? null : [Json.Short(scores.Average(), 4), Json.Short(scores.Min(), 4), Json.Short(scores.Max(), 4)];
}
