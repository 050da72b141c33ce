using System.Text.Json;
using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Verdicts;

namespace Portfolio.Client.Export;

/// <summary>study.json: whether the export is whole, the statistics of the sweep, and what is needed to reproduce it.</summary>
internal static class StudyRecord
{
    public static JsonObject Of(StudyResults results)
    {
        var (study, plan, evidence) = (results.Study, results.Study.Plan, results.Evidence);
        return new JsonObject
        {
            ["id"] = study.Id,
            ["name"] = plan.Name,
            ["outcome"] = results.Verdict.OutcomeName,
            ["partial"] = study.IsPartial,
            ["scenarios"] = study.Scenarios,
            ["scenarios_ended"] = study.Ended,
            ["scenarios_failed"] = results.Failed,
            ["configurations"] = study.Sweep.ConfigurationCount,
            ["best_configuration"] = results.Best?.Number + 1,
            ["best_net_excess_return"] = results.Best?.ExcessReturn,
            ["significant"] = results.IsSignificant,
            ["p_value"] = evidence?.Luck?.PValue,
            ["trials"] = evidence?.Trials,
            ["active_sharpe_per_period"] = evidence?.Sharpe?.Ratio,
            ["lucky_sharpe_per_period"] = evidence?.LuckySharpe,
            ["probabilistic_sharpe"] = evidence?.ProbabilisticSharpe,
            ["deflated_sharpe"] = evidence?.DeflatedSharpe,
            ["probability_of_overfitting"] = evidence?.Overfitting?.Probability,
            ["overfitting_blocks"] = evidence?.Overfitting?.Blocks,
            ["walk_forward"] = evidence?.WalkForward is not { } walk ? null : new JsonObject
            {
                ["from"] = Text.Of(study.Judged.Periods[walk.FirstPeriod].Start),
                ["configurations"] = new JsonArray([.. walk.Followed.Select(number => JsonValue.Create(number + 1))]),
                ["net_excess_return"] = walk.ExcessReturn,
                ["best_net_excess_return"] = walk.HindsightExcessReturn,
            },
            ["best_adjusted_p_value"] = results.Best?.PValue,
            ["confidence_set"] = evidence?.Luck is { } luck ? ListOf(luck.ConfidenceSet.Order(), number => number + 1) : null,
            ["bootstrap"] = evidence?.Luck?.MeanBlock is not { } block
                ? null
                : new JsonObject { ["draws"] = StationaryBootstrap.Draws, ["mean_block"] = block },
            ["rank_by"] = plan.RankBy.Name(),
            ["judged"] = Of(study.Judged),
            ["hold_out"] = plan.HoldOut is { } date ? Text.Of(date) : null,
            ["held_out"] = results.Best?.HeldOut is { } later ? Of(later, results.Winner!.HeldOutPValue) : null,
            ["placebos"] = results.Placebos is [] ? null : PlacebosOf(results),
            ["winner"] = results.Winner is { } winner ? Of(winner) : null,
            ["warnings"] = ListOf(results.Verdict.Warnings, warning => warning),
            ["release"] = Release.Version,
            ["engine_version"] = plan.EngineVersion,
            ["data_hash"] = plan.DataHash,
            ["data_hashes"] = plan.DataSets is not { } sets
                ? null
                : new JsonObject(sets.Select(data => KeyValuePair.Create(data.Key, (JsonNode?)data.Value.Hash))),
            ["data_warnings"] = ListOf(plan.DataWarnings ?? [], warning => warning),
            ["reproducible"] = !plan.ValuesWithStresses().Any(pair => pair is { Key: "time_limit", Value: not "off" }),
            ["study"] = StudyYaml.Of(study.Sweep),
            ["holdings"] = new JsonObject(plan.Holdings.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value))),
            ["overfitting_by_chance"] = evidence?.Overfitting?.ByChance,
            ["later_warnings"] = ListOf(results.Verdict.LaterWarnings, warning => warning),
            ["capacity"] = results.Capacity is { } capacity ? Of(capacity) : null,
            ["break_even_trading_cost"] = results.Winner?.BreakEvenCost,
            ["robust_configuration"] = results.RobustChoice?.Number + 1,
            ["stresses"] = ListOf(results.Stresses, stress => Of(stress, results.Best)),
            ["project"] = plan.Project,
            ["sealed"] = study.IsSealed,
            ["best_risk_ratio"] = results.Best?.RiskRatio?.Value,
            ["risk_by_data"] = ListOf(new RiskForecasts(results).ByDataSet(), Of),
        };
    }

    public static void Write(JsonObject record, Stream stream)
    {
        using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        record.WriteTo(writer);
        writer.Flush();
        stream.Write("\n"u8);
    }

    private static JsonArray ListOf<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) => [.. items.Select(describe)];

    private static JsonObject? Of(JudgedPeriods judged) => judged.Periods is not [var first, ..] periods
        ? null
        : new JsonObject { ["from"] = Text.Of(first.Start), ["to"] = Text.Of(periods[^1].End), ["periods"] = periods.Length };

    private static JsonObject Of(StressResult stress, ConfigurationResult? winner) => new()
    {
        ["name"] = stress.Stress.Name,
        ["settings"] = new JsonObject(stress.Stress.Settings.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value))),
        ["data_hashes"] = ListOf(stress.Study.Plan.DataHashes(), hash => hash),
        ["judged"] = Of(stress.Study.Judged),
        ["best_configuration"] = stress.Best?.Result.Number + 1,
        ["winner"] = stress.Of(winner) is not { } own ? null : new JsonObject
        {
            ["net_excess_return"] = own.Result.ExcessReturn,
            ["failed_seeds"] = own.Result.Seeds.Failed,
            ["change"] = own.Change,
            ["regret"] = own.Regret,
            ["win_share"] = own.WinShare,
        },
    };

    private static JsonObject Of(DataSetRisk data) => new()
    {
        ["data"] = data.Name,
        ["configurations"] = data.Configurations,
        ["beyond_chance"] = data.BeyondChance,
        ["mean_risk_ratio"] = data.Mean,
        ["least_risk_ratio"] = data.Least,
        ["most_risk_ratio"] = data.Most,
        ["mean_miss"] = data.Miss,
        ["gross_tracking_error"] = data.Realised,
    };

    private static JsonObject Of(HeldOut later, double? pValue) => new()
    {
        ["from"] = Text.Of(later.From),
        ["to"] = Text.Of(later.To),
        ["periods"] = later.Periods,
        ["failed_seeds"] = later.Failed,
        ["net_excess_return"] = later.ExcessReturn,
        ["net_information_ratio"] = later.InformationRatio,
        ["net_sharpe"] = later.Sharpe,
        ["p_value"] = pValue,
    };

    private static JsonObject Of(Capacity capacity) => new()
    {
        ["break_even_fund_size"] = capacity.BreakEven,
        ["points"] = ListOf(capacity.Points, point => new JsonObject
        {
            ["configuration"] = point.Configuration + 1,
            ["fund_size"] = point.FundSize,
            ["net_excess_return"] = point.ExcessReturn,
            ["held_out_net_excess_return"] = point.HeldOut is { Failed: 0 } later ? later.ExcessReturn : null,
        }),
    };

    private static JsonObject PlacebosOf(StudyResults results) => new()
    {
        ["shuffles"] = results.Placebos.Length,
        ["below_best"] = results.PlacebosBeaten,
        ["quantiles"] = ListOf(Spread.Of(results.Placebos)!.Quantiles, score => score),
    };

    private static JsonObject Of(Winner winner) => new()
    {
        ["attribution"] = ListOf(winner.Attribution, part =>
            new JsonObject { ["split"] = part.Split, ["kind"] = part.Kind, ["name"] = part.Name, ["value"] = part.Value + 0.0 }),
        ["signals"] = ListOf(
            winner.Signals.SelectMany(signal => signal.Horizons, (signal, horizon) => (signal.Name, horizon)), each => new JsonObject
            {
                ["signal"] = each.Name,
                ["periods_ahead"] = each.horizon.Ahead,
                ["rank_correlation"] = each.horizon.Mean,
                ["t"] = each.horizon.Statistic,
            }),
        ["forecast_tracking_error"] = winner.ForecastTrackingError,
        ["realised_tracking_error"] = winner.RealisedTrackingError,
    };
}
