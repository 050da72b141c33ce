using System.Text.Json.Nodes;
using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>What the report shows, gathered as results stream past. Each part has a budget, so the page stays under 15 MB whatever the study.</summary>
internal sealed class ReportData(StudyResults results, ScenarioDetails details, Incidents incidents)
{
    private const int MostConfigurations = 12_000;
    private const int MostPlacebos = 2_000;

    private readonly StudyOutline _study = results.Study;
    private readonly List<ConfigurationResult> _listed = [.. results.Configurations.Where(each => each.Seeds.Completed > 0)];
    private readonly List<string> _configurations = [];
    private readonly (double Sum, int Count, double Least, double Most)[][] _effects = Array.ConvertAll(
        results.Study.Plan.Axes, axis => Array.ConvertAll(axis.Points, _ => (0.0, 0, double.PositiveInfinity, double.NegativeInfinity)));

    public string ToJson(JsonObject record)
    {
        foreach (var (place, configuration) in _listed.Index().OrderBy(each => each.Item.Number))
        {
            Add(configuration, place + 1);
        }

        return ToJson(record, results.Verdict);
    }

    private void Add(ConfigurationResult result, int place)
    {
        var coordinates = _study.Sweep.Coordinates(result.Number);
        if (result.Rank is not null && result.Seeds[_study.Sweep.Plan.RankBy.Name()]?.Estimate.Mean is { } score)
        {
            foreach (var (axis, point) in coordinates.Index())
            {
                ref var effect = ref _effects[axis][point];
                effect = (effect.Sum + score, effect.Count + 1, Math.Min(effect.Least, score), Math.Max(effect.Most, score));
            }
        }

        if (place <= MostConfigurations)
        {
            var excess = result.Seeds[RankBy.NetExcessReturn.Name()];
            // In the order in which format.js names them.
            _configurations.Add(Json.Of<object?[]>(
            [
                result.Number, place, result.Rank, _study.Sweep.IsPlacebo(result.Number), coordinates,
                result.Seeds.Metrics.Select(metric => Json.Short(metric?.Estimate.Mean)),
                result.Benchmark!.Values.Select(value => Json.Short(value)),
                result.Seeds.Completed, result.Seeds.Completed > 1 ? excess?.Quantiles.Select(value => Json.Short(value, 4)) : null,
                Json.Short(excess?.Estimate.Low, 4), Json.Short(excess?.Estimate.High, 4),
                    Json.Short(result.Seeds.ShareBeatingBenchmark, 3),
                result.AgainstBestOverSeeds?.IncludesZero, result.IsInConfidenceSet, Json.Short(result.PValue, 4),
                Json.Short(result.OptimalShare, 4), result.Fallbacks,
            ]));
        }
    }

    private string ToJson(JsonObject record, Verdict verdict) => Json.Object(
        ("record", Json.Of(ForThePage(record))),
        ("verdict",
            Json.Of(new { headline = verdict.Headline, trust = "", sequels = verdict.Findings, reasons = verdict.Reasons })),
        ("dataSets", Json.Of(_study.DataSets.Select(data => new
        {
            name = _study.Sweep.Plan.Labels?[data.Key].Name ?? $"the data set {_study.Sweep.Plan.HashOfData(data.Key)}",
            assets = data.Value.AssetIds.Length,
            from = data.Value.Dates[0],
            to = data.Value.Dates[^1],
        }))),
        ("assumed", Json.Of(Costs.Of(results.Winner?.Settings ?? _study.Sweep.Configuration(0)))),
        ("judgesAll", Json.Of(_study.Judged.UseWholeBacktests)),
        ("placebos",
            Json.Of(results.Placebos.Where((_, place) => place % (1 + (results.Placebos.Length / MostPlacebos)) == 0)
            .Select(score => Json.Short(score, 4)))),
        ("metrics", Json.Of(BacktestSummary.MetricNames)),
        ("seeds", Json.Of(_study.Seeds)),
        ("seedsDiffer", Json.Of(results.SeedsDiffer)),
        ("periodsByStatus", Json.Of(_study.PeriodsByStatus)),
        ("axes", Json.Of(_study.Sweep.Plan.Axes.Select((axis, number) => new
        {
            name = IsOfOneSetting(axis) ? axis.Points[0].Keys.Single() : axis.Name,
            points = IsOfOneSetting(axis) ? axis.Points.Select(point => point.Values.Single()) : axis.Points.Select(point => point.Count > 0 ? point.ToString() : "{}"),
            effects = _effects[number].Select(effect => effect.Count == 0 ? null : new[] { effect.Sum / effect.Count, effect.Least, effect.Most }.Select(value => Json.Short(value, 4))),
        }))),
        ("configurations", Json.Array(_configurations)),
        ("details", details.ToJson()),
        ("incidents", incidents.ToJson()),
        ("leftOut", Json.Of(LeftOut())));

    private static bool IsOfOneSetting(Axis axis) => axis.Points[0].Count == 1 && !axis.IsRagged();

    // The confidence set may be long, and each configuration's row says whether it is in.
    private static JsonObject ForThePage(JsonObject record)
    {
        var copy = record.DeepClone().AsObject();
        copy["confidence_set"] = record["confidence_set"]?.AsArray().Count;
        return copy;
    }

    private IEnumerable<string> LeftOut() => new[]
    {
        _listed.Count > MostConfigurations
            ? $"The ranking, heat map and scatter have the best {MostConfigurations:N0} of {_listed.Count:N0} configurations. "
                + "The verdict and each setting's effect use them all." : null,
        incidents.LeftOut > 0 ? $"{incidents.LeftOut:N0} more relaxed, held or failed periods are not listed." : null,
    }.OfType<string>().Concat(details.LeftOut());
}
