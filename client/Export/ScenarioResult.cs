using Portfolio.Core.Backtests;
using Portfolio.Core.Studies;
using Portfolio.Grains.Contracts;

namespace Portfolio.Client.Export;

/// <summary>A scenario that has ended.</summary>
/// <param name="Index">Its number in the study.</param>
/// <param name="Scenario">What it was.</param>
/// <param name="Summary">Null when it failed.</param>
/// <param name="Failure">Why it failed.</param>
/// <param name="Periods">All that it ran.</param>
/// <param name="Data">The labels of its data set.</param>
/// <param name="Comparison">The study's periods to judge by.</param>
internal sealed record ScenarioResult(
    int Index, Scenario Scenario, BacktestSummary? Summary, string? Failure,
        List<PeriodResult> Periods, DataSetManifest Data, JudgedPeriods Comparison)
{
    public Window Window { get; } = Window.Of(Data.Dates, Scenario.Settings);

    /// <summary>On which each period of its window starts, and then the last ends.</summary>
    public DateOnly[] Dates => field ??= Data.Dates[Window.First..(Window.End + 1)];

    /// <summary>Those of its periods that it is judged by.</summary>
    public int[] JudgedNumbers => Comparison.NumbersIn(Scenario.Settings.Data, Window);

    /// <summary>Null unless it got through them. What became of it later does not count.</summary>
    public List<PeriodResult>? JudgedPeriods =>
        Comparison.UseWholeBacktests ? Summary is null ? null : Periods
        : JudgedNumbers[^1] < Periods.Count && Backtest.HasValueLeft(Periods[JudgedNumbers[^1]])
            ? [.. JudgedNumbers.Select(number => Periods[number])]
        : null;

    /// <summary>Of those periods.</summary>
    public BacktestSummary? Judged =>
        field ??= Comparison.UseWholeBacktests || JudgedPeriods is not { } periods
            ? Summary
            : BacktestSummary.Of(periods, Scenario.Settings);
}
