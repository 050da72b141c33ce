using System.Text;
using System.Text.Json;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Studies;

/// <summary>A study file that gives a plan's scenarios on the same data, under today's defaults.</summary>
internal static class StudyYaml
{
    public static string Of(Sweep sweep)
    {
        var plan = sweep.Plan;
        var yaml = new StringBuilder($"name: {Quoted(plan.Name)}\nsettings:\n");
        yaml.AppendJoin("", plan.Settings.Concat(FormerDefaults(sweep)).Select(pair => $"  {Entry(pair)}\n"));
        yaml.Append(FormerBudgets(plan));
        yaml.Append(plan.Axes.Length > 0 ? "sweep:\n" : "").AppendJoin("", plan.Axes.Select(Lines));
        yaml.Append("seeds: ").Append(plan.Seeds.Listed is { } listed ? $"[{string.Join(", ", listed)}]" : $"{plan.Seeds.Count}").Append('\n');
        yaml.Append(plan.Stresses is null ? "" : "stress:\n").AppendJoin("", (plan.Stresses ?? []).Select(Line));
        yaml.Append(plan.Project is { } project ? $"project: {Quoted(project)}\n" : "");
        yaml.Append(plan.HoldOut is { } date ? $"hold_out: {Text.Of(date)}\n" : "");
        yaml.Append(plan.RankBy == default ? "" : $"rank_by: {plan.RankBy.Name()}\n");
        return yaml.Append(plan.Sample is { } sample ? $"sample: {sample}\nsample_seed: {plan.SampleSeed}\n" : "").ToString();
    }

    // The settings that the study left to defaults which have changed since.
    private static IEnumerable<KeyValuePair<string, string>> FormerDefaults(Sweep sweep)
    {
        var (plan, then) = (sweep.Plan, sweep.Configuration(0));
        var now = new StrategySettings().Apply(plan.Settings).Apply(sweep.Swept(0));
        now = plan.Bounds?.AppliedTo(now) ?? now;
        return SettingCatalog.All
            .Where(setting => plan.DataSets?[then.Data].Settings.ContainsKey(setting.Name) != true)
            .Where(setting => setting.Read(then) != setting.Read(now))
            .Where(setting => setting.Name != Baseline.Iterations || !SweepsTheBudget(plan))
            .Select(setting => KeyValuePair.Create(setting.Name, setting.Spell(then)));
    }

    // No one value can stand for budgets that differ along an axis.
    private static string FormerBudgets(StudyPlan plan)
    {
        var budgets = plan.Budgets ?? Baseline.Budgets;
        return budgets != DefaultBudgets.Current && !plan.Gives(Baseline.Iterations) && SweepsTheBudget(plan)
            ? $"  # iterations were {budgets.Certified} for certified and {budgets.Published} for published\n"
            : "";
    }

    private static bool SweepsTheBudget(StudyPlan plan) =>
        plan.Axes.SelectMany(axis => axis.Points).Any(point => point.ContainsKey("method") || point.ContainsKey("time_limit"));

    private static string Lines(Axis axis) => axis.Points.All(point => point.Keys.SequenceEqual([axis.Name]))
        ? $"  {Scalar(axis.Name)}: [{string.Join(", ", axis.Points.Select(point => Scalar(point[axis.Name])))}]\n"
        : $"  {Quoted(axis.Name)}:\n{string.Concat(axis.Points.Select(Line))}";

    private static string Line(SettingValues point) => $"    - {Mapping(point)}\n";

    private static string Line(Stress stress) => $"  {Scalar(stress.Name)}: {Mapping(stress.Settings)}\n";

    private static string Mapping(SettingValues values) => $"{{{string.Join(", ", values.Select(Entry))}}}";

    private static string Entry(KeyValuePair<string, string> pair) => $"{Scalar(pair.Key)}: {Scalar(pair.Value)}";

    // A column or a label may hold anything.
    private static string Scalar(string text) => text.All(each => char.IsAsciiLetterOrDigit(each) || "_.+-".Contains(each)) && text != "-" ? text : Quoted(text);

    /// <summary>A JSON string is valid YAML, whatever it holds.</summary>
    public static string Quoted(string text) => JsonSerializer.Serialize(text);
}
