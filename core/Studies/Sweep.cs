using System.Globalization;
using System.Text.Json;
using Portfolio.Core.Settings;
using Portfolio.Core.Terms;

namespace Portfolio.Core.Studies;

/// <summary>A plan's scenarios by number, made when asked for. The last axis moves fastest, and seeds faster still.</summary>
/// <remarks>Each stress's follow the unstressed. Order and ids come from the stored plan alone, by rules that never change.</remarks>
internal sealed class Sweep
{
    private const long SharedSeed = 1;

    private readonly StrategySettings _fixed;
    private readonly DefaultBudgets _budgets;
    private readonly Dictionary<string, string> _keysByData;
    private readonly int[][]? _sampled;
    private readonly KeyValuePair<string, string>[]?[] _sharedIfRagged;
    private bool?[]? _isRandom;
    private SharedPaths? _paths;

    public Sweep(StudyPlan plan)
        : this(plan, SampleOf(plan))
    {
    }

    private Sweep(StudyPlan plan, int[][]? sampled)
    {
        (Plan, _budgets) = (plan, plan.Budgets ?? Baseline.Budgets);
        _fixed = Baseline.Settings.Apply(plan.Defaults ?? []).Apply(plan.Settings);
        _keysByData = plan.DataHashes().ToDictionary(
            hash => hash, hash => StudyPlan.Hash($"{plan.EngineVersion} {hash} {JsonSerializer.Serialize(plan.Holdings)}", 16));
        _sharedIfRagged = Array.ConvertAll(plan.Axes, axis => axis.IsRagged() ? axis.Points[0].Where(pair => axis.Points.All(point => point.Contains(pair))).ToArray() : null);
        _sampled = sampled;
        ConfigurationCount = sampled?.Length ?? (int)GridSize(plan.Axes);
        Stressed = [.. (plan.Stresses ?? []).Select(stress => new Sweep(plan.Under(stress), sampled) { Stress = stress })];
    }

    public StudyPlan Plan { get; }

    /// <summary>The same configurations under each of its stresses.</summary>
    public IReadOnlyList<Sweep> Stressed { get; }

    /// <summary>Null unless it is one of those.</summary>
    public Stress? Stress { get; private init; }

    public int ConfigurationCount { get; }

    public int UnstressedCount => ConfigurationCount * Plan.Seeds.Count;

    public int ScenarioCount => UnstressedCount * (1 + Stressed.Count);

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

    public string Label(int configuration)
    {
        var swept = string.Join(", ", Shown(configuration).Select(pair => $"{pair.Key}={pair.Value}"));
        var label = Plan.Axes.Length == 0 ? "the one configuration" : swept;
        return Stress is null ? label : $"{label}, under the stress {Text.Quote(Stress.Name)}";
    }

    public StrategySettings Configuration(int configuration)
    {
        var settings = _fixed.Apply(Swept(configuration));
        var fitted = Plan.DataSets is null ? settings : settings.Apply(Plan.DataSets[settings.Data].Settings);
        fitted = Plan.Bounds?.AppliedTo(fitted) ?? fitted;
        return _budgets.AppliedTo(fitted with { PeriodsPerYear = settings.PeriodsPerYear ?? fitted.PeriodsPerYear });
    }

    public bool IsPlacebo(int configuration) =>
        _fixed.Apply(Swept(configuration).Where(pair => pair.Key == TimingSettings.AlphaShuffle)).IsPlacebo;

    /// <summary>Of a scenario, stressed or not.</summary>
    public int ConfigurationOf(int index) => index % UnstressedCount / Plan.Seeds.Count;

    /// <summary>Itself, or the one of <see cref="Stressed"/> that has this scenario.</summary>
    public Sweep PassOf(int index) => index < UnstressedCount ? this : Stressed[(index / UnstressedCount) - 1];

    public Scenario ScenarioAt(int index)
    {
        if (index >= UnstressedCount)
        {
            return Stressed[(index / UnstressedCount) - 1].ScenarioAt(index % UnstressedCount);
        }

        var (settings, seed) = (Configuration(index / Plan.Seeds.Count), Plan.Seeds.At(index % Plan.Seeds.Count));
        var (hash, changes) = (Plan.HashOfData(settings.Data), new SettingValues(Baseline.ChangesIn(settings)).ToString());
        var id = IdUnder(seed);
        var isShared = Plan.SharesResultsAcrossSeeds && !settings.IsRandom && seed != SharedSeed;
        return new Scenario(id, settings, seed) { StoredId = isShared ? IdUnder(SharedSeed) : id, DataHash = hash };

        string IdUnder(long anySeed) => StudyPlan.Hash($"{_keysByData[hash]} {anySeed} {changes}", 10);
    }

    /// <inheritdoc cref="SharedPaths.SourceOf"/>
    public int SourceOf(int index) => (_paths ??= new SharedPaths(this)).SourceOf(index);

    /// <summary>The number after the last scenario that has the same stored result as this one.</summary>
    public int EndOfCopies(int index)
    {
        if (index >= UnstressedCount)
        {
            var (pass, within) = Math.DivRem(index, UnstressedCount);
            return (pass * UnstressedCount) + Stressed[pass - 1].EndOfCopies(within);
        }

        var (configuration, seeds) = (index / Plan.Seeds.Count, Plan.Seeds.Count);
        if (!Plan.SharesResultsAcrossSeeds || seeds == 1)
        {
            return index + 1;
        }

        _isRandom ??= new bool?[ConfigurationCount];
        var isRandom = _isRandom[configuration] ??= Configuration(configuration).IsRandom;
        return isRandom ? index + 1 : (configuration + 1) * seeds;
    }

    private static int[][]? SampleOf(StudyPlan plan) => plan.Sample < GridSize(plan.Axes)
        ? GridSample.Draw([.. plan.Axes.Select(axis => axis.Points.Length)], plan.Sample.Value, plan.SampleSeed)
        : null;

    private static string Changes(IEnumerable<KeyValuePair<string, string>> point) =>
        new SettingValues(Briefly(point)) is { Count: > 0 } changes ? $"{{{changes}}}" : $"({Axis.BaseCase})";

    // A range's points have twelve digits, which only the tables need.
    private static IEnumerable<KeyValuePair<string, string>> Briefly(IEnumerable<KeyValuePair<string, string>> point) => point.Select(pair =>
        pair.Value.Length > 7 && double.TryParse(pair.Value, CultureInfo.InvariantCulture, out var number) && !double.IsInteger(number) ? new(pair.Key, Text.Brief(number)) : pair);
}
