using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>One thing in which two studies differ. A value is text, a number, or null for one that a study lacks.</summary>
/// <param name="Part">settings, data or results.</param>
/// <param name="Name">What differs.</param>
/// <param name="First">In the first study.</param>
/// <param name="Second">In the second.</param>
internal sealed record Difference(string Part, string Name, object? First, object? Second);

/// <summary>What differs between two studies or two configurations, and nothing else.</summary>
internal static class Comparison
{
    public static List<Difference> Of(StudyResults first, StudyResults second) =>
    [
        .. Between("settings", SettingsOf(first.Study.Sweep), SettingsOf(second.Study.Sweep)),
        .. Between("data", DataOf(first.Study), DataOf(second.Study)),
        .. Between("results", ResultsOf(first, second), ResultsOf(second, first)),
    ];

    public static List<Difference> Of(ConfigurationView first, ConfigurationView second) =>
    [
        .. Between("settings", SettingsOf(first), SettingsOf(second)),
        .. Between("data", DataOf(first.Study), DataOf(second.Study)),
        .. Between("results", ResultsOf(first), ResultsOf(second)),
    ];

    private static IEnumerable<Difference> Between(string part, Values first, Values second) => first.Keys.Union(second.Keys)
        .Select(name => new Difference(part, name, first.GetValueOrDefault(name), second.GetValueOrDefault(name)))
        .Where(each => !Equals(each.First, each.Second));

    // What applies, so that a default and the same value spelt out do not differ.
    private static Values SettingsOf(StrategySettings settings)
    {
        var values = new Values();
        foreach (var setting in SettingCatalog.In(settings))
        {
            values[setting.Name] = setting.Spell(settings);
        }

        return values;
    }

    private static Values SettingsOf(ConfigurationView view) => SettingsOf(view.Study.Sweep.Configuration(view.Result.Number));

    private static Values SettingsOf(Sweep sweep)
    {
        var (plan, values) = (sweep.Plan, SettingsOf(sweep.Configuration(0)));
        foreach (var axis in plan.Axes)
        {
            var names = axis.SettingNames().ToList();
            foreach (var name in names)
            {
                values[name] = Listed(axis.Points.Select(point => point.GetValueOrDefault(name) ?? Unswept(name)).Distinct());
            }

            if (names.Count > 1)
            {
                var together = string.Join('+', names.Order(StringComparer.Ordinal));
                values[$"sweep.{together}"] = Listed(axis.Points.Select(point => $"{{{point}}}"));
            }
        }

        foreach (var stress in plan.Stresses ?? [])
        {
            values[$"stress.{stress.Name}"] = stress.Settings.ToString();
        }

        values["seeds"] = plan.Seeds.Listed is { } seeds ? Listed(seeds.Select(seed => $"{seed}")) : $"{plan.Seeds.Count}";
        values["sample"] = plan.Sample is { } sample ? $"{sample}, with sample_seed {plan.SampleSeed}" : null;
        values["hold_out"] = plan.HoldOut is { } date ? Text.Of(date) : null;
        values["rank_by"] = plan.RankBy.Name();
        values["project"] = plan.Project;
        values["engine_version"] = $"{plan.EngineVersion}";
        return values;

        string Unswept(string name) =>
            SettingCatalog.FindSwept(name).Spell(Baseline.Settings.Apply(plan.Defaults ?? []).Apply(plan.Settings));
    }

    private static Values DataOf(StudyOutline study)
    {
        var (plan, dataSets) = (study.Plan, study.DataSets);
        var holdings = string.Join(' ', plan.Holdings.Select(holding => $"{holding.Key}={Text.Of(holding.Value)}"));
        return new()
        {
            ["name"] = Joined(dataSets.Keys.Select(name => plan.Labels?[name].Name ?? name)),
            ["hash"] = Joined(dataSets.Keys.Select(plan.HashOfData)),
            ["dates"] = Joined(dataSets.Values.Select(data => $"{Text.Of(data.Dates[0])} to {Text.Of(data.Dates[^1])}")),
            ["assets"] = Joined(dataSets.Values.Select(data => $"{data.AssetIds.Length}")),
            ["holdings"] = holdings.Length == 0 ? "cash" : $"{Text.Count(plan.Holdings.Count, "asset")}, #{StudyPlan.Hash(holdings, 4)}",
        };
    }

    private static Values ResultsOf(StudyResults results, StudyResults other)
    {
        var (study, best) = (results.Study, results.Best);
        // Beside a sealed study, another's held-out result would give its years away.
        var later = other.Study.IsSealed ? null : best;
        return new()
        {
            ["outcome"] = results.Verdict.OutcomeName,
            ["scenarios_ended"] = (double)study.Ended,
            ["scenarios_failed"] = (double)results.Failed,
            ["judged"] = JudgedIn(study),
            ["trials"] = (double?)results.Evidence?.Trials,
            ["p_value"] = results.Evidence?.Luck?.PValue,
            ["winner"] = best is null ? null : study.Sweep.Label(best.Number),
            ["net_excess_return"] = best?.ExcessReturn,
            ["net_information_ratio"] = best?.Seeds.Mean("net_information_ratio"),
            ["net_sharpe"] = best?.Seeds.Mean("net_sharpe"),
            ["net_max_drawdown"] = best?.Seeds.Mean("net_max_drawdown"),
            ["mean_turnover"] = best?.Seeds.Mean("mean_turnover"),
            ["held_out_net_excess_return"] = later?.LaterFailure is null ? later?.HeldOut?.ExcessReturn : "failed",
            ["robust_choice"] = results.RobustChoice is { } robust ? study.Sweep.Label(robust.Number) : null,
        };
    }

    private static Values ResultsOf(ConfigurationView view)
    {
        var (result, values) = (view.Result, new Values { ["judged"] = JudgedIn(view.Study) });
        (values["seeds_completed"], values["seeds_failed"]) = ((double)result.Seeds.Completed, (double)(result.Failure?.Seeds ?? 0));
        foreach (var metric in BacktestSummary.MetricNames.Where(name => !name.StartsWith("gross_", StringComparison.Ordinal)))
        {
            values[metric] = result.Seeds.Mean(metric);
        }

        (values["optimal_share"], values["relaxed_or_held_periods"]) = (result.OptimalShare, (double)result.Fallbacks);
        return values;
    }

    private static string? JudgedIn(StudyOutline study) =>
        study.Judged.Periods is [var first, ..] periods ? $"{Text.Of(first.Start)} to {Text.Of(periods[^1].End)}" : null;

    private static string Listed(IEnumerable<string> values) => $"[{string.Join(", ", values)}]";

    private static string Joined(IEnumerable<string> values) => string.Join("; ", values);

    private sealed class Values : OrderedDictionary<string, object?>;
}
