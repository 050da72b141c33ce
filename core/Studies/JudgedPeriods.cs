using Portfolio.Core.Backtests;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Studies;

/// <summary>The periods by which a study's configurations are compared: those that all of them run, and that end by its hold-out.</summary>
internal sealed class JudgedPeriods
{
    private static readonly string[] Deciding = [TimingSettings.FirstDate, TimingSettings.LastDate, RunSettings.Data.Name];

    private readonly Dictionary<(string Data, Window Window), int[]> _numbers;

    /// <param name="windows">Every one that a configuration has, with the name of its data set.</param>
    /// <param name="datesOf">A data set's dates.</param>
    /// <param name="holdOut">Null for none.</param>
    private JudgedPeriods(HashSet<(string Data, Window Window)> windows, Func<string, DateOnly[]> datesOf, DateOnly? holdOut)
    {
        var periods = windows.ToDictionary(each => each, each => PeriodsOf(datesOf(each.Data), each.Window));
        var shared = periods.Values.Aggregate((common, own) => [.. common.Intersect(own)]);
        Longest = periods.Values.Max(own => own.Length);
        Periods = Array.FindAll(shared, period => !(period.End > holdOut));
        HeldOut = shared.Length - Periods.Length;
        WindowsDiffer = shared.Length < Longest;
        var judged = Periods.ToHashSet();
        _numbers = periods.ToDictionary(
            each => each.Key,
                each => each.Value.Index().Where(period => judged.Contains(period.Item)).Select(period => period.Index).ToArray());
    }

    /// <summary>In order.</summary>
    public (DateOnly Start, DateOnly End)[] Periods { get; }

    /// <summary>How many of them each seed is judged by, if seeds draw their own.</summary>
    public int? RandomWindow { get; private init; }

    /// <summary>How many the tests of luck may use. Those need every seed on the same dates.</summary>
    public int Testable => RandomWindow is null ? Periods.Length : 0;

    /// <summary>How many periods that all configurations run end after the hold-out.</summary>
    public int HeldOut { get; }

    /// <summary>The most periods that any configuration runs.</summary>
    public int Longest { get; }

    /// <summary>The most that any scenario does.</summary>
    public int LongestRun => RandomWindow + 1 ?? Longest;

    public bool WindowsDiffer { get; }

    /// <summary>How many days between the first period and the last are in none, since some data set lacks their dates.</summary>
    public int DaysLeftOut => Periods.Zip(Periods.Skip(1)).Sum(pair => pair.Second.Start.DayNumber - pair.First.End.DayNumber);

    /// <summary>Whether every scenario is judged by all that it ran.</summary>
    public bool AreAll => Periods.Length == Longest && RandomWindow is null;

    /// <summary>With no period in common, each configuration's figures are of its own window, and none is ranked.</summary>
    public bool UseWholeBacktests => AreAll || Periods is [];

    public static JudgedPeriods Of(Sweep sweep, Func<string, DateOnly[]> datesOf)
    {
        var count = SweepsDates(sweep.Plan) ? sweep.ConfigurationCount : 1;
        var windows = Enumerable.Range(0, count).Select(sweep.Configuration)
            .Select(settings => (settings.Data, Window.Of(datesOf(settings.Data), settings)));
        return new JudgedPeriods([.. windows], datesOf, sweep.Plan.JudgedUntil ?? sweep.Plan.HoldOut)
        {
            RandomWindow = sweep.Configuration(0).RandomWindow,
        };
    }

    /// <summary>Whether its configurations may run over different dates.</summary>
    public static bool SweepsDates(StudyPlan plan) =>
        plan.Axes.Any(axis => Deciding.Any(axis.Gives));

    /// <summary>Their numbers among the periods of a backtest.</summary>
    public int[] NumbersIn(string data, Window window) =>
        RandomWindow is { } length ? [.. Enumerable.Range(1, length)] : _numbers[(data, window)];

    /// <summary>Those that one seed is judged by, in every configuration.</summary>
    public (DateOnly Start, DateOnly End)[] Under(long seed)
    {
        var drawn = new Window(0, Periods.Length).Drawn(RandomWindow, seed);
        return RandomWindow is null ? Periods : Periods[(drawn.First + 1)..drawn.End];
    }

    private static (DateOnly Start, DateOnly End)[] PeriodsOf(DateOnly[] dates, Window window) =>
        [.. dates[window.First..window.End].Zip(dates.Skip(window.First + 1))];
}
