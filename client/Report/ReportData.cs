using System.Text.Json.Nodes;
using Portfolio.Core.Analysis;
using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>What the report shows. Each part has a budget, so the page stays under 15 MB whatever the study.</summary>
internal sealed class ReportData(StudyResults results, ScenarioDetails details, Incidents incidents)
{
    private const int MostPlacebos = 2_000;
    private const int MostSectors = 11;

    /// <summary>Of those that gained most, and of those that lost most.</summary>
    private const int AssetsAtEachEnd = 10;

    private readonly StudyOutline _study = results.Study;
    private readonly ConfigurationRows _rows = new(results);
    private readonly StressData _stresses = new(results);

    public string ToJson(JsonObject record) => Json.Object(
        ("record", Json.Of(ForThePage(record))),
        ("verdict", VerdictJson()),
        ("dataSets", DataSetsJson()),
        ("assumed", Json.Of(Costs.Of(results.Winner?.Settings ?? _study.Sweep.Configuration(0)))),
        ("judgesAll", Json.Of(_study.Judged.UseWholeBacktests)),
        ("randomWindow", Json.Of(_study.Judged.RandomWindow)),
        ("windowsDiffer", Json.Of(_study.Judged.WindowsDiffer)),
        ("benchmarksDiffer", Json.Of(results.DifferentBenchmarks is not null)),
        ("isOfSizes", Json.Of(results.Capacity is { IsWholeStudy: true })),
        ("placebos", Json.Of(SomePlacebos())),
        ("metrics", Json.Of(BacktestSummary.MetricNames)),
        ("seeds", Json.Of(_study.Seeds)),
        ("seedsDiffer", Json.Of(results.SeedsDiffer)),
        ("periodsByStatus", Json.Of(results.PeriodsByStatus)),
        ("brokenLimits", Json.Of(results.BrokenLimits.Select(RowOf))),
        ("axes", AxisEffects.ToJson(results)),
        ("configurations", _rows.ToJson()),
        ("stress", _stresses.ToJson()),
        ("winner", results.Winner is { } winner ? WinnerJson(winner) : "null"),
        ("details", details.ToJson()),
        ("incidents", incidents.ToJson()),
        ("leftOut", Json.Of(LeftOut())));

    // The confidence set may be long, and each configuration's row says whether it is in.
    private static JsonObject ForThePage(JsonObject record)
    {
        var copy = record.DeepClone().AsObject();
        copy["confidence_set"] = record["confidence_set"]?.AsArray().Count;
        return copy;
    }

    private static object?[] RowOf(BrokenLimit limit) => [limit.Name, limit.Periods, Json.Short(limit.MeanBy), Json.Short(limit.MostBy)];

    private static object?[] RowOf(AssetContribution part) => [part.Asset, Json.Short(part.ActiveWeight), Json.Short(part.Value)];

    private static object?[] RowOf(WeightPath path) => [path.Name, path.Weights.Select(weight => Json.Short(weight, 3))];

    private static string WinnerJson(Winner winner)
    {
        var gainers = winner.Assets.Where(asset => asset.Value > 0).Take(AssetsAtEachEnd).ToList();
        var losers = winner.Assets.Where(asset => asset.Value < 0).Reverse().Take(AssetsAtEachEnd).ToList();
        var (positions, others) = (winner.Positions, winner.Assets.Except(gainers).Except(losers).ToList());
        var named = positions.Longs.Concat(positions.Shorts).Select(path => path.Name).Distinct().Take(MostSectors).ToHashSet();
        return Json.Of(new
        {
            tradingCost = winner.Settings.TradingCost,
            gainers = gainers.Select(RowOf),
            losers = losers.Select(RowOf),
            otherAssets = new { count = others.Count, value = Json.Short(others.Sum(asset => asset.Value)) },
            dates = positions.Dates,
            longs = WithTheRestAsOne(positions.Longs, named).Select(RowOf),
            shorts = WithTheRestAsOne(positions.Shorts, named).Select(RowOf),
            largest = positions.Largest.Select(RowOf),
        });
    }

    private static IEnumerable<WeightPath> WithTheRestAsOne(List<WeightPath> sectors, HashSet<string> named) => sectors
        .GroupBy(path => named.Contains(path.Name) ? path.Name : "Other sectors")
        .Select(group => new WeightPath(group.Key, [.. group.First().Weights.Select((_, date) => group.Sum(path => path.Weights[date]))]));

    private string VerdictJson() => Json.Of(new
    {
        tone = Choices.NameOf(results.Verdict.Tone),
        headline = results.Verdict.Headline,
        robustChoice = results.Verdict.RobustChoice,
        reasons = results.Verdict.Findings.Concat(results.Verdict.Reasons).Append(results.Verdict.BreakEven).OfType<string>(),
        subject = new Wording(results).Subject,
    });

    private string DataSetsJson() => Json.Of(_study.DataSets.Select(data => new
    {
        key = data.Key,
        name = _study.Plan.Labels?[data.Key].Name ?? $"the data set {_study.Plan.HashOfData(data.Key)}",
        assets = data.Value.AssetIds.Length,
        from = data.Value.Dates[0],
        to = data.Value.Dates[^1],
    }));

    private IEnumerable<double?> SomePlacebos() =>
        results.Placebos.Where((_, place) => place % (1 + (results.Placebos.Length / MostPlacebos)) == 0)
            .Select(score => Json.Short(score, 4));

    private IEnumerable<string> LeftOut()
    {
        var unlisted = incidents.LeftOut > 0 ? $"{incidents.LeftOut:N0} more relaxed, held or failed periods are not listed." : null;
        return new[] { _rows.LeftOut, _stresses.LeftOut, unlisted }.OfType<string>().Concat(details.LeftOut());
    }
}
