using Portfolio.Core.Backtests;

namespace Portfolio.Core.Verdicts;

/// <summary>Following each year's leader, beside the sweep's winner over the same periods.</summary>
/// <param name="FirstPeriod">Among the judged ones.</param>
/// <param name="Followed">The configuration of each year from then.</param>
/// <param name="YearsWithFailures">In how many of them a seed of that configuration failed, or had failed.</param>
/// <param name="ExcessReturn">A year, after the costs of switching.</param>
/// <param name="HindsightExcessReturn">The winner's.</param>
internal sealed record WalkForwardResult(
    int FirstPeriod, int[] Followed, int YearsWithFailures, double? ExcessReturn, double? HindsightExcessReturn)
{
    public int Switches => Followed.Zip(Followed.Skip(1)).Count(pair => pair.First != pair.Second);
}

/// <summary>At the start of each year after the first, follows the winner of the same study cut there.</summary>
/// <remarks>It keeps only each year's leader, so its memory does not grow with the sweep.</remarks>
internal sealed class WalkForward(StudyOutline study)
{
    private readonly TrackRecord?[] _leaders = new TrackRecord?[study.YearStarts.Length];

    public void Add(TrackRecord record)
    {
        for (var year = 0; year < _leaders.Length; year++)
        {
            if (record.ScoreBefore(year)?.Beats(_leaders[year]?.ScoreBefore(year)) == true)
            {
                _leaders[year] = record;
            }
        }
    }

    /// <summary>Null when no year has a leader.</summary>
    public async Task<WalkForwardResult?> Follow(IStudySource source, SeedCollector best)
    {
        var years = YearsWithALeader();
        if (years is [])
        {
            return null;
        }

        var (own, benchmarks, before) = (new List<double>(), new List<double>(), years[0].Leader);
        foreach (var (start, end, leader) in years)
        {
            for (var period = start; period < end; period++)
            {
                var benchmark = leader.BenchmarkReturn(period) ?? (await JudgedBacktest.Of(source, leader)).BenchmarkReturn(period);
                var (gross, net) = leader.Returns(period, benchmark);
                // A switch's trades replace that period's own.
                own.Add(leader == before ? net : Math.Max(gross - await SwitchCosts.Of(source, period, before, leader), -1));
                benchmarks.Add(benchmark);
                before = leader;
            }
        }

        var first = years[0].Start;
        return new WalkForwardResult(
            first,
            [.. years.Select(year => year.Leader.Configuration)],
            years.Count(year => year.Leader.HasFailedBy(year.End - 1)),
            Excess([.. own], [.. benchmarks]),
            Excess(best.MeanNetReturns()[first..], best.FirstSeeds[0].Benchmark[first..]));

        double? Excess(double[] returns, double[] benchmark) =>
            Performance.Of(ReturnSeries.Against(returns, benchmark), best.Settings.PeriodsPerYear!.Value).ExcessReturn;
    }

    // A ratio may be undefined at first. Should it be so again later, the last leader stays.
    private List<(int Start, int End, TrackRecord Leader)> YearsWithALeader()
    {
        var (years, leader) = (new List<(int, int, TrackRecord)>(), (TrackRecord?)null);
        int[] ends = [.. study.YearStarts.Skip(1), study.Judged.Periods.Length];
        foreach (var (year, start) in study.YearStarts.Index())
        {
            leader = _leaders[year] ?? leader;
            if (leader is not null)
            {
                years.Add((start, ends[year], leader));
            }
        }

        return years;
    }
}
