using Portfolio.Core;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Export;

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
