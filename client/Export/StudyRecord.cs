using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using Portfolio.Core;
using Portfolio.Core.Studies;

namespace Portfolio.Client.Export;

/// <summary>study.json: whether the export is whole, the statistics of the sweep, and what is needed to reproduce it.</summary>
internal static class StudyRecord
{
    public static JsonObject Of(StudyReader study, Verdict verdict)
    {
        var (plan, tally, evidence) = (study.Sweep.Plan, study.Status.Tally, verdict.Evidence);
        return new JsonObject
        {
            ["id"] = study.Status.Id,
            ["name"] = plan.Name,
            ["partial"] = study.IsPartial,
            ["scenarios"] = study.Status.Scenarios,
            ["scenarios_ended"] = tally.Counted,
            ["scenarios_failed"] = tally.Failed,
            ["configurations"] = study.Sweep.ConfigurationCount,
            ["best_configuration"] = verdict.Best?.Number + 1,
            ["best_net_excess_return"] = verdict.Excess,
            ["significant"] = verdict.IsSignificant,
            ["trials"] = evidence?.Trials,
            ["active_sharpe_per_period"] = evidence?.Sharpe?.Ratio,
            ["lucky_sharpe_per_period"] = evidence?.LuckySharpe,
            ["probabilistic_sharpe"] = evidence?.Probabilistic,
            ["deflated_sharpe"] = evidence?.Deflated,
            ["probability_of_overfitting"] = evidence?.Overfitting,
            ["overfitting_blocks"] = evidence?.Blocks,
            ["walk_forward"] = evidence?.WalkForward is not { } walk ? null : new JsonObject
            {
                ["from"] = Text.Of(study.Data.Dates[walk.FirstPeriod]),
                ["configurations"] = new JsonArray([.. walk.Followed.Select(number => JsonValue.Create(number + 1))]),
                ["net_excess_return"] = walk.ExcessReturn,
                ["best_net_excess_return"] = walk.HindsightExcessReturn,
            },
            ["release"] = typeof(StudyRecord).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0],
            ["engine_version"] = plan.EngineVersion,
            ["data_hash"] = plan.DataHash,
            ["data_warnings"] = new JsonArray([.. (plan.DataWarnings ?? []).Select(warning => JsonValue.Create(warning))]),
            ["reproducible"] = !plan.Axes.SelectMany(axis => axis.Points).Append(plan.Settings).Any(values => values.GetValueOrDefault("time_limit", "off") != "off"),
            ["study"] = StudyYaml.Of(study.Sweep),
            ["holdings"] = new JsonObject(plan.Holdings.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value))),
        };
    }

    public static void Write(JsonObject record, Stream stream)
    {
        using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        record.WriteTo(writer);
        writer.Flush();
        stream.Write("\n"u8);
    }
}
