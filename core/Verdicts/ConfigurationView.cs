namespace Portfolio.Core.Verdicts;

/// <summary>Cumulative excess returns: for each seed, the portfolio's value over its benchmark's, less 1, on each date.</summary>
internal sealed record ExcessCurves(DateOnly[] Dates, double[][] Seeds)
{
    /// <summary>Over the dates that both cover, each from 0, so that neither has a head start. As they are if there are none.</summary>
    public static (ExcessCurves First, ExcessCurves Second, bool AreShared) Aligned(ExcessCurves first, ExcessCurves second)
    {
        if (first.Dates is [] || second.Dates is [])
        {
            return (first, second, false);
        }

        var from = first.Dates[0] > second.Dates[0] ? first.Dates[0] : second.Dates[0];
        var to = first.Dates[^1] < second.Dates[^1] ? first.Dates[^1] : second.Dates[^1];
        var (one, other) = (first.Between(from, to), second.Between(from, to));
        return one.Dates.Length > 1 && other.Dates.Length > 1 ? (one, other, true) : (first, second, false);
    }

    private ExcessCurves Between(DateOnly from, DateOnly to)
    {
        var kept = Enumerable.Range(0, Dates.Length).Where(place => Dates[place] >= from && Dates[place] <= to).ToArray();
        return new(Array.ConvertAll(kept, place => Dates[place]), Array.ConvertAll(Seeds, Rebased));

        double[] Rebased(double[] path) => Array.ConvertAll(kept, place => ((1 + path[place]) / (1 + path[kept[0]])) - 1);
    }
}

/// <summary>One configuration of a study, read without the others.</summary>
/// <param name="Study">Whose.</param>
/// <param name="Result">Over its seeds that have ended. It has no rank, and no test of luck.</param>
/// <param name="Curves">Of its first seeds that completed, over the judged periods.</param>
internal sealed record ConfigurationView(StudyOutline Study, ConfigurationResult Result, ExcessCurves Curves)
{
    private const int MostCurves = 50;

    /// <summary>Null when none of its seeds has ended.</summary>
    public static async Task<ConfigurationView?> Read(IStudySource source, int configuration)
    {
        var study = source.Outline;
        var (seeds, drawn) = ((SeedCollector?)null, new List<ScenarioResult>());
        // Random windows have dates of their own.
        var most = study.Judged.RandomWindow is null ? MostCurves : 1;
        await foreach (var result in source.Read(study.ScenariosOf(configuration), withWeights: false))
        {
            seeds ??= new SeedCollector(study, configuration, result.Settings);
            seeds.Add(result);
            if (result.JudgedPeriods is not null && drawn.Count < most)
            {
                drawn.Add(result);
            }
        }

        return seeds is null ? null : new(study, seeds.Result(), new(drawn is [] ? [] : DatesOf(drawn[0]), [.. drawn.Select(PathOf)]));
    }

    private static DateOnly[] DatesOf(ScenarioResult result)
    {
        int[] numbers = result.Study.Judged.UseWholeBacktests ? [.. Enumerable.Range(0, result.Periods.Count)] : result.JudgedNumbers;
        return [result.Dates[numbers[0]], .. numbers.Select(number => result.Dates[number + 1])];
    }

    private static double[] PathOf(ScenarioResult result)
    {
        var (path, relative) = (new List<double> { 0 }, 1.0);
        foreach (var period in result.JudgedPeriods!)
        {
            relative *= (1 + period.NetReturn) / (1 + period.BenchmarkReturn);
            path.Add(relative - 1);
        }

        return [.. path];
    }
}
