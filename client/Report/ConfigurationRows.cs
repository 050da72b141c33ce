using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Report;

/// <summary>The page's row for each configuration, in the order of the ranking, as far as there is room.</summary>
internal sealed class ConfigurationRows(StudyResults results)
{
    private const int Most = 12_000;
    private const int BytesOfReasons = 500_000;

    private readonly SharedValues _texts = new();

    public string? LeftOut => results.Configurations.Count > Most
        ? $"The ranking, heat map and scatter have the best {Most:N0} of {results.Configurations.Count:N0} configurations. "
            + "The verdict and each setting's effect use them all."
        : null;

    public string ToJson()
    {
        var rows = Json.Array(results.Configurations.Take(Most).Select(RowOf));
        return Json.Object(("rows", rows), ("texts", _texts.ToJson()));
    }

    // In the order in which data.js names them.
    private string RowOf(ConfigurationResult result)
    {
        var (sweep, seeds) = (results.Study.Sweep, result.Seeds);
        var excess = seeds.Completed > 1 ? seeds[RankBy.NetExcessReturn.Name()] : null;
        return Json.Of<object?[]>(
        [
            result.Number,
            result.Rank,
            result.IsPlacebo,
            result.IsAgainstCash,
            result.LacksBenchmark,
            sweep.Coordinates(result.Number),
            BacktestSummary.MetricNames.Select(metric => Json.Short(seeds.Mean(metric))),
            result.Benchmark?.Values.Select(value => Json.Short(value)),
            seeds.Completed,
            excess?.Quantiles.Select(value => Json.Short(value, 4)),
            Json.Short(excess?.Estimate.Low),
            Json.Short(excess?.Estimate.High),
            Json.Short(seeds.ShareBeatingBenchmark, 3),
            result.AgainstBestOverSeeds?.IncludesZero,
            result.IsInConfidenceSet,
            Json.Short(result.PValue),
            Json.Short(result.OptimalShare, 4),
            result.Fallbacks,
            Json.Short(result.HeldOut?.ExcessReturn),
            FailuresOf(result.Failure),
            FailuresOf(result.LaterFailure),
            Json.Short(result.BootstrapWinShare, 4),
            results.Stresses is [] ? null : Json.Short(result.WorstRegret),
            Json.Short(result.RiskRatio?.Value),
            result.RiskRatio?.IsBeyondChance == true,
        ]);
    }

    private object?[]? FailuresOf(SeedFailure? first)
    {
        if (first is null)
        {
            return null;
        }

        var reason = _texts.Bytes < BytesOfReasons ? first.Reason : "The summary table has the reason.";
        return [first.Seeds, Text.Of(first.Date), _texts.NumberOf(reason)];
    }
}
