using System.Globalization;
using System.Text.Json;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Studies;

/// <summary>One configuration and seed of a study.</summary>
/// <param name="Id">A hash of all that decides its results. Studies that share a scenario share its work.</param>
/// <param name="Settings">Its configuration.</param>
/// <param name="Seed">Its seed.</param>
internal sealed record Scenario(string Id, StrategySettings Settings, long Seed);

/// <summary>A plan's scenarios by number, made when asked for. The last axis moves fastest, and seeds faster still.</summary>
/// <remarks>Their order and their ids come from the stored plan alone, by rules that no release may change.</remarks>
internal sealed class Sweep
{
    private readonly StrategySettings _fixed;
    private readonly DefaultBudgets _budgets;
    private readonly Dictionary<string, string> _keysByData;
    private readonly int[][]? _sampled;
    private readonly KeyValuePair<string, string>[]?[] _sharedIfRagged;

    public Sweep(StudyPlan plan)
    {
        (Plan, _budgets) = (plan, plan.Budgets ?? Baseline.Budgets);
        _fixed = Baseline.Settings.Apply(plan.Defaults ?? []).Apply(plan.Settings);
        _keysByData = plan.DataHashes().ToDictionary(
            hash => hash, hash => StudyPlan.Hash($"{plan.EngineVersion} {hash} {JsonSerializer.Serialize(plan.Holdings)}", 16));
        _sharedIfRagged = Array.ConvertAll(plan.Axes, axis => axis.IsRagged() ? axis.Points[0].Where(pair => axis.Points.All(point => point.Contains(pair))).ToArray() : null);
        var gridSize = GridSize(plan.Axes);
        _sampled = plan.Sample < gridSize ? GridSample.Draw([.. plan.Axes.Select(axis => axis.Points.Length)], plan.Sample.Value, plan.SampleSeed) : null;
        ConfigurationCount = _sampled?.Length ?? (int)gridSize;
    }

    public StudyPlan Plan { get; }

    public int ConfigurationCount { get; }

    public int ScenarioCount => ConfigurationCount * Plan.Seeds.Count;

    /// <summary>As a floating-point number, since it may be far past any integer.</summary>
    public static double GridSize(IEnumerable<Axis> axes) => axes.Aggregate(1.0, (size, axis) => size * axis.Points.Length);

    /// <summary>A configuration's point on each axis.</summary>
    public int[] Coordinates(int configuration)
    {
        if (_sampled is not null)
        {
            return _sampled[configuration];
        }

        var coordinates = new int[Plan.Axes.Length];
        for (var axis = coordinates.Length - 1; axis >= 0; axis--)
        {
            (configuration, coordinates[axis]) = Math.DivRem(configuration, Plan.Axes[axis].Points.Length);
        }

        return coordinates;
    }

    /// <summary>The settings that the sweep gives a configuration, in the order of the axes.</summary>
    public IEnumerable<KeyValuePair<string, string>> Swept(int configuration) => Coordinates(configuration).SelectMany((point, axis) => Plan.Axes[axis].Points[point]);

    /// <summary>Those settings for reading. An axis whose points give different ones is shown as one, so all configurations are shown alike.</summary>
    public IEnumerable<KeyValuePair<string, string>> Shown(int configuration) => Coordinates(configuration).SelectMany((point, axis) =>
        _sharedIfRagged[axis] is { } shared
            ? [new(Plan.Axes[axis].Name, $"#{point + 1} {Changes(Plan.Axes[axis].Points[point].Except(shared))}")]
            : Briefly(Plan.Axes[axis].Points[point]));

    public string Label(int configuration) => Plan.Axes.Length == 0 ? "the one configuration" : string.Join(", ", Shown(configuration).Select(pair => $"{pair.Key}={pair.Value}"));

    public StrategySettings Configuration(int configuration)
    {
        var settings = _fixed.Apply(Swept(configuration));
        var fitted = Plan.DataSets is null ? settings : settings.Apply(Plan.DataSets[settings.Data].Settings);
        return _budgets.AppliedTo(fitted with { PeriodsPerYear = settings.PeriodsPerYear ?? fitted.PeriodsPerYear });
    }

    public bool IsPlacebo(int configuration) =>
        _fixed.Apply(Swept(configuration).Where(pair => pair.Key == TimingSettings.AlphaShuffle)).IsPlacebo;

    public Scenario ScenarioAt(int index)
    {
        var (settings, seed) = (Configuration(index / Plan.Seeds.Count), Plan.Seeds.At(index % Plan.Seeds.Count));
        var key = _keysByData[Plan.HashOfData(settings.Data)];
        return new Scenario(StudyPlan.Hash($"{key} {seed} {new SettingValues(Baseline.ChangesIn(settings))}", 10), settings, seed);
    }

    private static string Changes(IEnumerable<KeyValuePair<string, string>> point) =>
        new SettingValues(Briefly(point)) is { Count: > 0 } changes ? $"{{{changes}}}" : $"({Axis.BaseCase})";

    // A range's points have twelve digits, which only the tables need.
    private static IEnumerable<KeyValuePair<string, string>> Briefly(IEnumerable<KeyValuePair<string, string>> point) => point.Select(pair =>
        pair.Value.Length > 7 && double.TryParse(pair.Value, CultureInfo.InvariantCulture, out var number) && !double.IsInteger(number) ? new(pair.Key, Text.Brief(number)) : pair);
}
