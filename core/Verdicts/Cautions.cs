using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Verdicts;

/// <summary>Reasons to doubt that the winner is the configuration that it seems to be.</summary>
internal static class Cautions
{
    /// <summary>With fewer values, every one is at an edge.</summary>
    private const int LeastValues = 3;

    public static IEnumerable<string> About(ConfigurationResult best, Sweep sweep)
    {
        var edges =
            sweep.Plan.Axes.SelectMany(axis => axis.SettingNames().Select(name => EdgeOf(axis, name, sweep.Configuration(best.Number))));
        if (edges.OfType<string>().ToList() is [_, ..] found)
        {
            yield return $"The winner is on the edge of the grid: {Text.List(found)}. A better configuration may lie beyond.";
        }

        if (best.Fallbacks > 0)
        {
            yield return $"The winner was relaxed or held in {best.Fallbacks:N0} of its {Text.Count(best.Rebalances, "rebalance")}, "
                + "where it found no portfolio within its limits. Part of its return comes from outside them.";
        }

        if (best.Seeds.Failed > 0)
        {
            yield return $"{Text.Count(best.Seeds.Failed, "seed")} of the winner failed. "
                + "Its figures are of the rest, and are no evidence of skill.";
        }
    }

    public static IEnumerable<string> AboutTheComparison(StudyResults results)
    {
        var study = results.Study;
        if (results.DifferentBenchmarks is var (least, most))
        {
            yield return $"The configurations have different benchmarks, which earned from {Text.Percent(least)} to "
                + $"{Text.Percent(most)} a year, and each is measured against its own. "
                + $"The winner's earned {Text.Percent(results.Best!.Benchmark!.AnnualReturn)}.";
        }

        var limitsOff = (study.Sweep.Plan.DataSets ?? []).ToDictionary(
            data => data.Key, data => data.Value.Settings.Where(pair => pair.Value == Setting.Off).Select(pair => pair.Key).ToList());
        foreach (var (name, limits) in limitsOff)
        {
            if (limits.FindAll(limit => !limitsOff.Values.All(other => other.Contains(limit))) is [_, ..] own)
            {
                yield return $"The data set {Text.Quote(name)} lacks the columns for {Text.List(own)}, which others can be held to.";
            }
        }

        if (study.Judged.DaysLeftOut > 0)
        {
            yield return "The data sets do not share all their dates, "
                + $"so the judged periods leave out {Text.Count(study.Judged.DaysLeftOut, "day")} "
                + "between the first and the last. Returns and drawdowns are of the rest, joined together.";
        }
    }

    private static string? EdgeOf(Axis axis, string name, StrategySettings best)
    {
        var setting = SettingCatalog.FindSwept(name);
        var values = axis.Points.Select(point => point.TryGetValue(name, out var text) ? setting.NumberIn(setting.Write(best, text)) : null)
            .Distinct().ToList();
        // Off lies beyond the other values, and an offset goes round.
        if (values.Count < LeastValues || values.Contains(null)
            || name == TimingSettings.RebalanceOffset || setting.NumberIn(best) is not { } own)
        {
            return null;
        }

        var direction = own == values.Max() ? 1 : own == values.Min() ? -1 : 0;
        var beyond = own + (direction * (setting.IsWhole ? 1 : 1e-6 * Math.Max(Math.Abs(own), 1e-6)));
        return direction != 0 && new Findings().Attempt(() => setting.Canonical(Text.Of(beyond))) is not null
            ? $"{name}={Text.Brief(own)} is the {(direction > 0 ? "largest" : "smallest")} that was tried"
            : null;
    }
}
