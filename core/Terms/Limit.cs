using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>One limit of one rebalance: its setting, and the measure that it bounds.</summary>
internal sealed record Limit(TermSetting Setting, bool IsFloor, Func<Allocation, double> Measure)
{
    public string Name => Setting.Name;

    /// <summary>The column that gives it for each asset, if one does. Its value is then 0, and its measure the most that any is past.</summary>
    public string? Column { get; private init; }

    /// <summary>Whether its value may be negative.</summary>
    public bool IsSigned { get; init; }

    /// <summary>Whether even a relaxed portfolio keeps to it.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Whether that is because its user said so. A held portfolio then keeps to it too.</summary>
    public bool IsHard { get; init; }

    /// <summary>What it is set to in order to turn it off.</summary>
    public SettingValue WhenOff { get; init; }

    /// <summary>The size of what it sums.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>Why it conflicts with these limits, where that is a sum that a reader can check.</summary>
    public Func<IReadOnlyList<Limit>, string?> Reason { get; init; } = _ => null;

    /// <summary>Makes the objective little else than the measure, where some setting can. Null where none does.</summary>
    public Func<StrategySettings, StrategySettings>? AsObjective { get; init; }

    public double Tolerance => Math.Max(Rows.Tolerance, 2 * SumLimits.Precision * Unit);

    public static Limit Floor(TermSetting setting, Func<Allocation, double> measure) => new(setting, IsFloor: true, measure);

    public static Limit Cap(TermSetting setting, Func<Allocation, double> measure) => new(setting, IsFloor: false, measure);

    /// <param name="setting">One that names a column.</param>
    /// <param name="problem">The rebalance.</param>
    /// <param name="excess">How far a weight is past an asset's own limit.</param>
    public static Limit ByColumn(TermSetting setting, RebalanceProblem problem, Func<int, double, double> excess) =>
        new(setting, IsFloor: false, portfolio => problem.Greatest(portfolio, excess)) { Column = setting.WordIn(problem.Settings) };

    /// <summary>Null when it is off.</summary>
    public double? ValueIn(StrategySettings settings) => Setting.In(settings) is var (number, word) && word is null ? number : number ?? 0;

    public StrategySettings With(StrategySettings settings, double? value) =>
        Setting.With(settings, value is null ? WhenOff : new SettingValue(value, Column));

    /// <summary>How far the portfolio is past the limit; negative within it.</summary>
    public double Excess(StrategySettings settings, Allocation portfolio) =>
        ValueIn(settings) is { } limit ? IsFloor ? limit - Measure(portfolio) : Measure(portfolio) - limit : double.NegativeInfinity;

    public bool IsBroken(StrategySettings settings, Allocation portfolio) => !(Excess(settings, portfolio) <= Tolerance);
}
