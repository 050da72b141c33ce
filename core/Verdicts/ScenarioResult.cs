using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;
using Portfolio.Core.Statistics;
using Portfolio.Core.Studies;

namespace Portfolio.Core.Verdicts;

/// <summary>A scenario that has ended.</summary>
/// <param name="Study">The study that it is read for, under its stress if it has one.</param>
/// <param name="Index">Its number there.</param>
/// <param name="Scenario">What it was.</param>
/// <param name="Stored">The summary that was stored with it; null when it failed.</param>
/// <param name="Failure">Why it failed.</param>
/// <param name="Periods">All that it ran.</param>
internal sealed record ScenarioResult(
    StudyOutline Study, int Index, Scenario Scenario, BacktestSummary? Stored, string? Failure, List<PeriodResult> Periods)
{
    /// <summary>Of its whole backtest; null when it failed.</summary>
    /// <remarks>Under a rate that moves, a stored Sharpe ratio may be over the spread of the returns, and not of their excess.</remarks>
    public BacktestSummary? Summary { get; } =
        Stored is not null && Periods[0].CashReturn is not null ? BacktestSummary.OfWhole(Periods, Scenario.Settings) : Stored;

    /// <summary>Over the periods of that summary.</summary>
    public double? WholeRiskRatio =>
        Summary is null ? null : RiskRatio.Of(Periods.Skip(Settings.RandomWindow is null ? 0 : 1), Settings)?.Value;

    public Stress? Stress => Study.Sweep.Stress;

    public int Configuration => Index / Study.Seeds;

    /// <summary>Its seed's place in the study's list of seeds.</summary>
    public int SeedIndex => Index % Study.Seeds;

    public StrategySettings Settings => Scenario.Settings;

    public DataIndex Data => Study.DataSets[Settings.Data];

    public Window Window { get; } =
        Window.Of(Study.DataSets[Scenario.Settings.Data].Dates, Scenario.Settings).Drawn(Scenario.Settings.RandomWindow, Scenario.Seed);

    /// <summary>On which each period of its window starts, and then the last ends.</summary>
    public DateOnly[] Dates => field ??= Data.Dates[Window.First..(Window.End + 1)];

    /// <summary>Those of its periods that it is judged by.</summary>
    public int[] JudgedNumbers => field ??= Study.Judged.NumbersIn(Settings.Data, Window);

    /// <summary>Null unless it got through them. What became of it later does not count.</summary>
    public List<PeriodResult>? JudgedPeriods => field ??= FindJudgedPeriods();

    /// <summary>Of those periods.</summary>
    public BacktestSummary? Judged =>
        field ??= Study.Judged.UseWholeBacktests || JudgedPeriods is not { } periods ? Summary : BacktestSummary.Of(periods, Settings);

    /// <summary>The part that a study's dates cover, which may end sooner than the backtest did. What came later leaves no trace.</summary>
    public ScenarioResult CutToItsDates()
    {
        var periods = Periods[..Math.Min(Periods.Count, Window.Count)];
        return GotThrough(Window.Count - 1)
            ? new(Study, Index, Scenario, BacktestSummary.OfWhole(periods, Settings), Failure: null, periods)
            : this;
    }

    /// <summary>Whether it ran this period, and had value left at its end.</summary>
    public bool GotThrough(int number) => number < Periods.Count && Backtest.HasValueLeft(Periods[number]);

    /// <summary>Over some of the periods that it is judged by. Null for none, or unless it got through them.</summary>
    public Performance? NetOver((DateOnly Start, DateOnly End)[] periods)
    {
        if (periods is [] || periods.Length == JudgedNumbers.Length)
        {
            return periods is [] ? null : Judged?.Net;
        }

        var numbers = Array.ConvertAll(periods, period => Array.BinarySearch(Dates, period.Start));
        if (!GotThrough(numbers[^1]))
        {
            return null;
        }

        var returns = ReturnSeries.NetOf(Array.ConvertAll(numbers, number => Periods[number]), Settings);
        return Performance.Of(returns, Settings.PeriodsPerYear!.Value);
    }

    private List<PeriodResult>? FindJudgedPeriods()
    {
        if (Study.Judged.UseWholeBacktests)
        {
            return Summary is null ? null : Periods;
        }

        return GotThrough(JudgedNumbers[^1]) ? [.. JudgedNumbers.Select(number => Periods[number])] : null;
    }
}
