using Portfolio.Core.Backtests;
using Portfolio.Core.Statistics;

namespace Portfolio.Core.Verdicts;

/// <summary>A configuration's judged periods as they unfolded, in which a seed counts for as long as it ran.</summary>
internal sealed class TrackRecord(StudyOutline study, int configuration)
{
    private readonly (double Gross, double Net, double Benchmark, int Running, int Surviving)[] _periods =
        new (double, double, double, int, int)[study.Judged.Periods.Length];

    private readonly (double Sum, int Count, bool HasFailures)[] _scores = new (double, int, bool)[study.YearStarts.Length];

    public int Configuration => configuration;

    /// <summary>How many judged periods each seed ran, by its place in the study's list. Those that have not ended are absent.</summary>
    public SortedList<int, int> PeriodsRun { get; } = [];

    public void Add(ScenarioResult result)
    {
        var numbers = result.JudgedNumbers;
        var periods = numbers.TakeWhile(number => number < result.Periods.Count).Select(number => result.Periods[number]).ToList();
        PeriodsRun.Add(result.SeedIndex, periods.Count);
        foreach (var (t, period) in periods.Index())
        {
            // A fund can lose no more than it has.
            _periods[t].Gross += Math.Max(period.GrossReturn, -1);
            _periods[t].Net += Math.Max(period.NetReturn, -1);
            _periods[t].Benchmark = period.BenchmarkReturn;
            _periods[t].Running++;
            _periods[t].Surviving += Backtest.HasValueLeft(period) ? 1 : 0;
        }

        var returns = ReturnSeries.NetOf(periods, result.Settings);
        foreach (var (year, start) in study.YearStarts.Index())
        {
            if (!result.GotThrough(numbers[start - 1]))
            {
                _scores[year].HasFailures = true;
            }
            else if (study.Plan.RankBy.In(Performance.Of(returns.Take(start), result.Settings.PeriodsPerYear!.Value)) is { } score)
            {
                _scores[year].Sum += score;
                _scores[year].Count++;
            }
        }
    }

    /// <summary>What it would be ranked by if the study were cut at one of its <see cref="StudyOutline.YearStarts"/>.</summary>
    public Score? ScoreBefore(int year) =>
        _scores[year] is (var sum, > 0 and var count, var failed) ? new Score(sum / count, failed) : null;

    public double ShareRunning(int period) => (double)_periods[period].Running / PeriodsRun.Count;

    /// <summary>Whether any seed had failed by the end of a period.</summary>
    public bool HasFailedBy(int period) => _periods[period].Surviving < PeriodsRun.Count;

    /// <summary>Null when no seed ran that period.</summary>
    public double? BenchmarkReturn(int period) => _periods[period].Running > 0 ? _periods[period].Benchmark : null;

    /// <summary>Means over all its seeds, of which one that has failed earns the benchmark's return.</summary>
    public (double Gross, double Net) Returns(int period, double benchmark)
    {
        var (gross, net, _, running, _) = _periods[period];
        var ofFailed = (PeriodsRun.Count - running) * benchmark;
        return ((gross + ofFailed) / PeriodsRun.Count, (net + ofFailed) / PeriodsRun.Count);
    }
}
