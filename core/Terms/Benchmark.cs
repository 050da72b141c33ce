using Portfolio.Core.Markets;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>b: a column of weights, or cash, which has none and earns the risk-free rate.</summary>
internal sealed class Benchmark : Term
{
    public static readonly TermSetting Choice = new("benchmark", new(null, CrossSection.BenchmarkColumn), Parse);

    private const string Cash = "cash";

    public override IReadOnlyList<TermSetting> Settings => [Choice];

    public static bool IsUsual(StrategySettings settings) => Choice.WordIn(settings) == CrossSection.BenchmarkColumn;

    public static bool IsCash(StrategySettings settings) => Choice.WordIn(settings) == Cash;

    /// <summary>The date's data with the configuration's benchmark.</summary>
    public static CrossSection Applied(DatedColumns columns)
    {
        var name = Choice.WordIn(columns.Settings)!;
        var fill = Fills.For(name, columns.Settings).Number;
        return IsUsual(columns.Settings) && fill is null ? columns.Section : columns.Section.WithBenchmark((name, fill), Weights);

        double[] Weights()
        {
            var weights = name == Cash ? new double[columns.Section.Width] : columns.Numbers(name);
            var divisor = weights.Sum() is > 0 and var sum ? BenchmarkSum.Divisor(sum) : 1;
            return Array.ConvertAll(weights, weight => weight / divisor);
        }
    }

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) => IsCash(settings) ? []
        : [new(Choice.Name, Choice.WordIn(settings)!, ColumnUse.Weights) { Range = new(0, 105), MayBeAbsent = IsUsual(settings) }];

    private static SettingValue Parse(string name, string text) =>
        NumberRange.IsOff(text) ? throw new InputException($"{name} cannot be off. For none, use {name} {Cash}.")
        : TermSetting.ColumnName(name, text.Trim().Equals(Cash, StringComparison.OrdinalIgnoreCase) ? Cash : text);
}
